import { spawnSync } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Agent, fetch as fetchWith } from 'undici';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { createLog } from '../runtime/log.ts';
import { startServer } from '../server.ts';
import { connectRealtime } from '../testing/clients/realtime-client.ts';
import { startLightServer, TEXT_ONLY } from '../testing/servers/light-server.ts';
import { createScratch, type Scratch } from '../testing/servers/scratch.ts';
import { runCommand, SOURCE_CLI, spawnServer } from '../testing/servers/server-process.ts';
import { startTestServer } from '../testing/servers/test-server.ts';
import { createStandInEngines } from '../testing/stand-ins/engines.ts';
import { startStandInLlm } from '../testing/stand-ins/llm.ts';

let scratch: Scratch;
beforeEach(async () => {
  scratch = await createScratch();
});
afterEach(() => scratch.remove());

const run = (args, env) => runCommand([...SOURCE_CLI, ...args], { cwd: scratch.dataDir, env });

test('serve reads .env, prints a sign-in link, and on SIGTERM finishes and keeps the running turn', async () => {
  const llm = await startStandInLlm({ reply: { text: 'One moment. Here it is.', holdAfter: 3 } });
  onTestFinished(llm.close);
  // As PowerShell writes it.
  const settings = Object.entries(llm.env).map(([name, value]) => `${name}="${value}"\r\n`);
  await writeFile(join(scratch.dataDir, '.env'), `\uFEFF${settings.join('')}`, 'utf16le');
  const server = await spawnServer([...SOURCE_CLI, 'serve', '--port', '0', '--data', 'kept'], {
    cwd: scratch.dataDir,
    env: { TABLEREAD_ADMIN_PASSWORD: '' },
  });
  onTestFinished(() => server.stop('SIGKILL'));
  const [, secret] = /#signin=(\S+)/.exec(server.output().stdout);
  expect((await server.fetch('/api/signin', { json: { secret } })).status).toBe(200);
  await server.call('DELETE', '/api/characters/innkeeper');
  await server.call('PUT', '/api/characters/ada', { name: 'Ada' });

  const client = await connectRealtime(server, { character: 'ada', session: TEXT_ONLY });
  const reply = client.say('Tell me.');
  await client.waitFor('response.output_text.delta');
  const exit = server.stop('SIGTERM');
  await expect
    .poll(() =>
      server.fetch('/healthz').then(
        ({ ok }) => ok,
        () => false,
      ),
    )
    .toBe(false);
  llm.release();
  expect(await reply).toMatchObject({ text: 'One moment. Here it is.', response: { status: 'completed' } });
  expect([(await client.closed).code, await exit]).toEqual([1012, 0]);
  for (const line of server.output().stderr.trim().split('\n')) expect(JSON.parse(line).level).toBe('info');

  const again = await startTestServer({
    dataDir: join(scratch.dataDir, 'kept'),
    engines: createStandInEngines(),
  });
  expect((await again.call('GET', `/api/conversations/${client.conversationId}`)).items).toHaveLength(2);
  expect((await again.fetch('/api/characters/innkeeper')).status).toBe(404);
  await again.close();
});

test('what cannot run exits with 2 and names the cause', async () => {
  const cases = [
    [['serve', '--port', 'eighty'], 'A port is a number'],
    [['serve', '--port', '0', '--tls-cert', 'cert.pem'], 'go together'],
    [['user', 'list', '--data', 'mistyped'], 'no Tableread data'],
    [['frobnicate'], 'unknown command'],
  ];
  for (const [args, cause] of cases)
    expect(await run(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
});

test('a bad setting, or a port in use, stops the start with its name', async () => {
  const other = await startLightServer();
  onTestFinished(other.close);
  const start = (options) =>
    startServer({
      port: 0,
      env: {},
      ...scratch,
      engines: createStandInEngines(),
      examples: false,
      log: createLog('silent'),
      ...options,
    });
  await expect(start({ port: Number(new URL(other.url).port) })).rejects.toThrow(/Port \d+ is in use/);
  await expect(start({ tls: { cert: 'not', key: 'pem' } })).rejects.toThrow('--tls-cert');
  for (const name of [
    'TABLEREAD_API_KEY',
    'TABLEREAD_PUBLIC_URL',
    'TABLEREAD_MAX_CONVERSATIONS',
    'DATABASE_URL',
  ]) {
    await expect(start({ env: { [name]: 'nonsense' } })).rejects.toThrow(name);
  }
});

test('--help and lint load no engine and no database', async () => {
  await writeFile(join(scratch.dataDir, 'goals.yaml'), 'goals: []');
  for (const args of [['--help'], ['lint', 'goals.yaml']]) {
    const { code, stderr } = await run(args, { NODE_DEBUG: 'esm' });
    expect(code).toBe(0);
    expect(stderr).toContain('commander');
    expect(stderr).not.toMatch(/sherpa|koffi|flite|sqlite|kysely/);
  }
});

test.skipIf(spawnSync('openssl', ['version']).status !== 0)(
  'with a certificate, it serves HTTPS and secure sockets',
  async () => {
    const request =
      'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    spawnSync('openssl', `${request} -keyout key.pem -out cert.pem`.split(' '), { cwd: scratch.dataDir });
    const [cert, key] = await Promise.all(
      ['cert.pem', 'key.pem'].map((name) => readFile(join(scratch.dataDir, name))),
    );
    const server = await startTestServer({
      tls: { cert, key },
      engines: createStandInEngines(),
      examples: false,
    });
    onTestFinished(server.close);

    const dispatcher = new Agent({ connect: { ca: cert } });
    const status = await fetchWith(`${server.url}/api/status`, {
      dispatcher,
      headers: { authorization: server.token },
    });
    expect((await status.json()).public_url).toMatch(/^https:\/\/127\.0\.0\.1:/);
    const socket = new WebSocket(`${server.url}/v1/realtime`, {
      ca: cert,
      headers: { authorization: server.apiKey },
    });
    expect(String(await new Promise((resolve) => socket.once('message', resolve)))).toContain(
      'session.created',
    );
  },
);
