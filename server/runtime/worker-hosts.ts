import { fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { pathToFileURL } from 'node:url';
import { Worker as Thread } from 'node:worker_threads';
import type { FromWorker, ToWorker } from './worker-messages.ts';

/** Where a worker's code runs. An idle one does not keep the server alive. */
export interface WorkerHost {
  /** A thread has none. */
  readonly pid: number | undefined;
  /** Resolves once it has gone, with the reason and the last of what it printed. */
  readonly exited: Promise<{ reason: string; output: string }>;
  send(message: ToWorker): void;
  kill(): void;
}

export type StartHost = (entry: string, onMessage: (message: FromWorker) => void) => WorkerHost;

const KEPT_OUTPUT_CHARS = 2_000;

export function inProcessOfItsOwn(nodeFlags: string[] = []): StartHost {
  return (entry, onMessage) => {
    const loader = entry.endsWith('.ts') ? ['--import', import.meta.resolve('tsx')] : [];
    const child = fork(entry, {
      serialization: 'advanced',
      execArgv: ['--expose-gc', ...nodeFlags, ...loader],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      // Each further malloc arena keeps its own high-water mark of memory.
      env: { ...process.env, MALLOC_ARENA_MAX: '2' },
    });
    let output = '';
    child.stderr?.on('data', (text) => {
      output = (output + text).slice(-KEPT_OUTPUT_CHARS);
    });
    child.on('message', onMessage);
    child.unref();
    child.channel?.unref();
    (child.stderr as Socket | null)?.unref();
    return {
      pid: child.pid,
      exited: new Promise((resolve) => {
        child.on('error', (error) => resolve({ reason: error.message, output }));
        child.on('exit', (code, signal) => resolve({ reason: `it exited with ${signal ?? code}`, output }));
      }),
      // A failed send means that the process is going, and its exit reports that.
      send: (message) => void child.send(message, () => {}),
      kill() {
        child.ref();
        child.kill('SIGKILL');
      },
    };
  };
}

/** A thread ignores `--import`, so it registers the TypeScript loader itself. */
const SOURCE_LOADER = `
  const { loader, entry } = require('node:worker_threads').workerData;
  import(loader).then(({ register }) => register()).then(() => import(entry));
`;

/**
 * Saves the 40 MB of a process, but only for an engine without native code, whose crash would take the server along.
 * A view in a message is sent with the whole of its buffer.
 */
export const inThread: StartHost = (entry, onMessage) => {
  const options = { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 3 } };
  const thread = entry.endsWith('.ts')
    ? new Thread(SOURCE_LOADER, {
        ...options,
        eval: true,
        workerData: { loader: import.meta.resolve('tsx/esm/api'), entry: pathToFileURL(entry).href },
      })
    : new Thread(entry, options);
  let output = '';
  thread.on('message', onMessage).on('error', (error) => {
    output = String(error.stack).slice(0, KEPT_OUTPUT_CHARS);
  });
  thread.unref();
  return {
    pid: undefined,
    exited: new Promise((resolve) =>
      thread.on('exit', (code) => resolve({ reason: `it exited with ${code}`, output })),
    ),
    send: (message) => thread.postMessage(message),
    kill() {
      thread.ref();
      void thread.terminate();
    },
  };
};
