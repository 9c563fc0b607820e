import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { lanAddress } from '../runtime/lan/address.ts';
import { createLog } from '../runtime/log.ts';
import { invalidSetting } from '../runtime/settings.ts';
import { keepMallocTrimmed } from '../runtime/trim-malloc.ts';
import { type ServerOptions, startServer } from '../server.ts';

const PARENT_CHECK_MS = 100;

export interface ServeOptions {
  port: number;
  host?: string;
  lan?: boolean;
  data: string;
  tlsCert?: string;
  tlsKey?: string;
  publicUrl?: string;
  trustProxy?: boolean;
}

async function readTls({ tlsCert, tlsKey }: ServeOptions): Promise<ServerOptions['tls']> {
  if (!tlsCert && !tlsKey) return undefined;
  if (!tlsCert || !tlsKey) throw invalidSetting('--tls-cert and --tls-key go together.');
  return { cert: await readFile(tlsCert), key: await readFile(tlsKey) };
}

function stopRequested(): Promise<'stop'> {
  return new Promise((stop) => {
    // Not `once`: under npm, one Ctrl+C arrives twice, and the second would cut the drain short.
    for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => stop('stop'));
    // npm passes a signal only to the shell between us, which on Debian dies without passing it on.
    if (/^(node scripts\/)?['"]?tableread\b[^&]*$/.test(process.env.npm_lifecycle_script ?? '')) {
      const parent = process.ppid;
      setInterval(() => process.ppid === parent || stop('stop'), PARENT_CHECK_MS).unref();
    }
  });
}

export async function runServe(options: ServeOptions): Promise<void> {
  const env = { ...process.env };
  if (options.publicUrl) env.TABLEREAD_PUBLIC_URL = options.publicUrl;
  if (options.trustProxy) env.TABLEREAD_TRUST_PROXY = 'true';
  // In a terminal, a line for each request would push the link out of sight.
  const log = createLog(env.TABLEREAD_LOG_LEVEL || (process.stderr.isTTY ? 'warn' : 'info'));
  // A log on a full disk, or a closed pipe, must not stop the server.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  process.on('unhandledRejection', (error) => log.error({ err: error }, 'unhandled rejection'));

  keepMallocTrimmed();

  const signal = stopRequested();
  const { port, host, lan } = options;
  const server = await startServer({
    port,
    // With --lan, this computer keeps plain HTTP on loopback, so its browser and games need no certificate.
    ...(lan ? { lanAddress: lanAddress(host) } : { host }),
    env,
    log,
    dataDir: resolve(options.data),
    tls: await readTls(options),
  });
  try {
    console.log(`Listening on ${server.url}, and warming up the speech engines…`);
    if ((await Promise.race([server.ready, signal])) === 'stop') return;
    console.log(
      server.signInLink
        ? `\nTableread is ready. Open this link, which signs you in once:\n\n  ${server.signInLink}\n`
        : `\nTableread is ready: ${(!lan && env.TABLEREAD_PUBLIC_URL) || server.url}\n`,
    );
    if (server.lan) {
      console.log(`On your network, and in demo links: ${server.lan.url}`);
      console.log(
        `A browser warns once about its certificate, whose SHA-256 is\n${server.lan.fingerprint}\n`,
      );
    }
    await signal;
    console.log('Stopping once the running turns have finished…');
  } finally {
    await server.close();
  }
}
