import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from './run.js';

const LOCK = join(ROOT, 'dist', 'build.lock');

function holderIsAlive() {
  try {
    // An empty file is one that its holder has yet to write.
    const holder = Number(readFileSync(LOCK, 'utf8')) || process.ppid;
    return holder !== process.pid && process.kill(holder, 0);
  } catch {
    return false;
  }
}

function tryLock() {
  try {
    writeFileSync(LOCK, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EEXIST') throw error;
    if (holderIsAlive()) return false;
    rmSync(LOCK, { force: true });
    return tryLock();
  }
}

/**
 * Keeps two commands in one checkout from installing or building over each other.
 * @param {() => Promise<void>} task
 * @returns {Promise<void>}
 */
export async function exclusively(task) {
  mkdirSync(join(ROOT, 'dist'), { recursive: true });
  if (!tryLock()) {
    console.error(`▸ Waiting for another command to finish building (it holds ${LOCK})…`);
    while (!tryLock()) await sleep(250);
  }
  try {
    await task();
  } finally {
    rmSync(LOCK, { force: true });
  }
}
