// The scripts that run before anything is installed are JavaScript, and import only Node's own modules.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const PROGRESS_INTERVAL_MS = 15_000;

/** @typedef {[command: string, ...args: string[]]} Command */

/** @param {...string} path Within the checkout. */
export function readJson(...path) {
  return JSON.parse(readFileSync(join(ROOT, ...path), 'utf8'));
}

/**
 * An installed package's command, run without a shell so that it works alike on Windows.
 * @param {string} name
 * @param {string} [bin]
 * @returns {Command}
 */
export function tool(name, bin = name) {
  const { bin: bins } = readJson('node_modules', name, 'package.json');
  return [process.execPath, join(ROOT, 'node_modules', name, typeof bins === 'string' ? bins : bins[bin])];
}

/**
 * @param {...string} args
 * @returns {Command}
 */
export function npm(...args) {
  const script = process.env.npm_execpath;
  return script?.endsWith('npm-cli.js') ? [process.execPath, script, ...args] : ['npm', ...args];
}

/**
 * Rejects unless the command succeeds. Progress goes to standard error, which `npm pack --json` leaves alone.
 * @param {string} label
 * @param {Command} command
 * @param {{ env?: Record<string, string>, cwd?: string, talkative?: boolean }} [options]
 * @returns {Promise<void>}
 */
export async function step(label, [command, ...args], { env, cwd = ROOT, talkative } = {}) {
  const startedAt = Date.now();
  const elapsed = () => `${Math.round((Date.now() - startedAt) / 1000)} s`;
  console.error(`▸ ${label}…`);
  const progress = setInterval(
    () => talkative || console.error(`  still at it (${elapsed()})`),
    PROGRESS_INTERVAL_MS,
  );
  const outcome = await new Promise((resolve) => {
    spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', talkative ? 1 : 2, 2] })
      .on('error', (error) => resolve(error.message))
      .on('exit', (code, signal) => resolve(signal ?? code));
  });
  clearInterval(progress);
  if (outcome !== 0)
    throw new Error(`${label} failed (${typeof outcome === 'number' ? `exit code ${outcome}` : outcome}).`);
  console.error(`✓ ${label} (${elapsed()})`);
}

/**
 * Ends the process with the message alone: the step that failed has printed the details.
 * @param {Error} error
 * @returns {never}
 */
export function fail(error) {
  console.error(`✗ ${error.message}`);
  process.exit(1);
}
