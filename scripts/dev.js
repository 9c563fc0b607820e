// `npm run dev`: the server restarts, and the page reloads, as their sources change. Flags go to the server.
import { spawn } from 'node:child_process';
import { parseArgs } from 'node:util';
import { ensureInstalled } from './steps/install.js';
import { fail, ROOT, tool } from './steps/run.js';

await ensureInstalled({ dev: true }).catch(fail);

const flags = process.argv.slice(2);
const { port } = parseArgs({
  args: flags,
  strict: false,
  options: { port: { type: 'string', default: '8000' } },
}).values;
const pagePort = process.env.TABLEREAD_DEV_PORT ?? '5173';
const env = {
  ...process.env,
  TABLEREAD_DEV_SERVER: `http://127.0.0.1:${port}`,
  // So that the sign-in link and demo links lead to the page that reloads.
  TABLEREAD_PUBLIC_URL: `http://127.0.0.1:${pagePort}`,
};

const halves = [
  [...tool('tsx'), 'watch', '--clear-screen=false', 'server/cli/main.ts', 'serve', ...flags],
  [...tool('vite'), '--host', '127.0.0.1', '--port', pagePort, '--strictPort', '--clearScreen', 'false'],
].map(([command = '', ...args]) =>
  spawn(command, args, { cwd: ROOT, env, stdio: ['ignore', 'inherit', 'inherit'] }),
);

function stop() {
  for (const half of halves) half.kill();
}
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, stop);
// npm's shell can die of a signal without passing it on.
const parent = process.ppid;
setInterval(() => process.ppid === parent || stop(), 500).unref();
for (const half of halves) {
  half.on('exit', (code) => {
    process.exitCode ??= code ?? 0;
    stop();
  });
}
