import { fork } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { pathToFileURL } from 'node:url';
import { type FromWorker, type ToWorker, unpackError } from './worker-messages.ts';

export interface WorkerProcess {
  readonly pid: number | undefined;
  /** Resolves once the process has gone, with the reason and the last of what it printed. */
  readonly exited: Promise<{ reason: string; output: string }>;
  /** One request at a time. A process that says nothing for `hungMs` is killed. */
  request(message: ToWorker, hungMs: number, onChunk?: (value: unknown) => void): Promise<unknown>;
  abort(): void;
  kill(): void;
}

export class WorkerDied extends Error {}

const KEPT_OUTPUT_CHARS = 2_000;

function loaderArguments(entry: string): string[] {
  if (!entry.endsWith('.ts')) return [];
  return ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href];
}

/** An idle process does not keep the server alive. */
export function startWorkerProcess(entry: string): WorkerProcess {
  const child = fork(entry, {
    serialization: 'advanced',
    execArgv: loaderArguments(entry),
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    // Each further malloc arena keeps its own high-water mark of memory.
    env: { ...process.env, MALLOC_ARENA_MAX: '2' },
  });
  let output = '';
  let hung = false;
  let onMessage: ((message: FromWorker) => void) | undefined;
  let onExit: ((reason: string) => void) | undefined;

  child.stderr?.on('data', (text) => {
    output = (output + text).slice(-KEPT_OUTPUT_CHARS);
  });
  child.on('message', (message: FromWorker) => onMessage?.(message));
  child.unref();
  child.channel?.unref();
  (child.stderr as Socket | null)?.unref();

  const exited = new Promise<string>((resolve) => {
    child.on('error', (error) => resolve(error.message));
    child.on('exit', (code, signal) => resolve(hung ? 'it hung' : `it exited with ${signal ?? code}`));
  }).then((reason) => {
    onExit?.(reason);
    return { reason, output };
  });

  // A failed send means that the process is going, and its exit reports that.
  const send = (message: ToWorker): void => void child.send(message, () => {});

  function kill(): void {
    child.ref();
    child.kill('SIGKILL');
  }

  return {
    pid: child.pid,
    exited,
    kill,
    abort: () => send({ type: 'abort' }),
    request(message, hungMs, onChunk) {
      const timer = setTimeout(() => {
        hung = true;
        kill();
      }, hungMs);
      return new Promise((resolve, reject) => {
        onExit = (reason) => reject(new WorkerDied(reason));
        onMessage = (reply) => {
          if (hung) return;
          if (reply.type === 'done') return resolve(reply.value);
          if (reply.type === 'failed') return reject(unpackError(reply.error));
          timer.refresh();
          onChunk?.(reply.value);
        };
        send(message);
      }).finally(() => {
        clearTimeout(timer);
        onMessage = undefined;
      });
    },
  };
}
