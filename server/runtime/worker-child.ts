import { parentPort, Worker as Thread } from 'node:worker_threads';
import { collectGarbage, createBufferSweeper } from './collect-garbage.ts';
import { type FromWorker, packError, type ToWorker } from './worker-messages.ts';

/** A handler returns a value, a promise, or an async iterable for `Worker.stream`. */
export type JobHandlers = Record<string, (input: never, signal: AbortSignal) => unknown>;

/** A job stuck in native code never sees the channel close, so a thread watches for the server's death. */
const WATCHDOG = `
  const parent = require('node:worker_threads').workerData;
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 500);
`;

/** After this long without a job, a worker gives back the memory that its jobs took. */
const REST_MS = 60_000;

interface ServeOptions {
  /** Every job ends within seconds, so the process needs no watchdog, whose thread takes 9 MB. */
  shortJobs?: boolean;
  /** Gives back memory outside the heap. */
  trim?(): void;
}

/** Resolves once the message has left, so that tidying up does not hold it back. */
async function send(message: FromWorker): Promise<void> {
  if (parentPort) return parentPort.postMessage(message);
  const error = await new Promise((resolve) => process.send?.(message, resolve));
  if (error) process.exit();
}

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

/** The whole of a worker's entry file: `load` prepares the engine, and its handlers then run one at a time. */
export function serveJobs<Settings>(
  load: (settings: Settings) => JobHandlers | Promise<JobHandlers>,
  { shortJobs, trim }: ServeOptions = {},
): void {
  let handlers: JobHandlers = {};
  let running = new AbortController();
  const shrink = async (): Promise<void> => (parentPort ? undefined : collectGarbage().then(trim));
  const sweepBuffers = createBufferSweeper();
  let resting: NodeJS.Timeout | undefined;

  async function answer(message: Exclude<ToWorker, { type: 'abort' }>): Promise<unknown> {
    if (message.type === 'start') {
      handlers = await load(message.settings as Settings);
      return shrink();
    }
    running = new AbortController();
    const handler = handlers[message.name];
    if (!handler) throw new Error(`This worker has no job named ${message.name}.`);
    const result = await handler(message.input as never, running.signal);
    if (!isAsyncIterable(result)) return result;
    for await (const value of result) {
      if (running.signal.aborted) break;
      await send({ type: 'chunk', value });
    }
    return undefined;
  }

  (parentPort ?? process).on('message', (message: ToWorker) => {
    if (message.type === 'abort') return running.abort();
    clearTimeout(resting);
    answer(message)
      .then((value) => send({ type: 'done', value }))
      .catch((error) => send({ type: 'failed', error: packError(error) }))
      .then(() => {
        sweepBuffers();
        clearTimeout(resting);
        resting = setTimeout(shrink, REST_MS).unref();
      });
  });
  if (parentPort) return;
  process.on('disconnect', () => process.exit());
  // Ctrl-C and service managers signal the whole group, but the server needs its engines while it drains.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  if (!shortJobs) new Thread(WATCHDOG, { eval: true, execArgv: [], workerData: process.ppid }).unref();
}
