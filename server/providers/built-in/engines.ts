import { availableParallelism } from 'node:os';
import type { Logger } from 'pino';
import { createWorker, type Worker, type WorkerOptions, workerEntry } from '../../runtime/worker.ts';
import type { JobHandlers } from '../../runtime/worker-child.ts';
import { inProcessOfItsOwn, inThread } from '../../runtime/worker-hosts.ts';
import { createMiniLmEmbedder } from '../embed/minilm.ts';
import type { MiniLmJobs } from '../embed/minilm.worker.ts';
import type { BuiltInEngines } from '../profile.ts';
import { createMoonshineStt } from '../stt/local/moonshine.ts';
import type { MoonshineJobs } from '../stt/local/moonshine.worker.ts';
import { createFliteTts } from '../tts/local/flite.ts';
import type { FliteJobs } from '../tts/local/flite.worker.ts';
import { createSileroVad } from '../vad/silero.ts';
import type { SileroJobs } from '../vad/silero.worker.ts';

export interface RunningEngines extends BuiltInEngines {
  /** The worker processes of each engine, now. */
  pids(): Record<'stt' | 'tts' | 'embedder', number[]>;
}

/** The most that one engine grows to under load. */
const MAX_PROCESSES = 4;
/** A process that was added under load goes after this long without work. */
const SPARE_IDLE_MS = 5 * 60_000;
/** Left alone, V8's heap grows by over 32 MB in each process during the first minutes of load. */
const NODE_FLAGS = ['--optimize-for-size'];

export function createBuiltInEngines({ log }: { log?: Pick<Logger, 'error'> } = {}): RunningEngines {
  const maxProcesses = Math.min(MAX_PROCESSES, availableParallelism());
  const define = <Jobs extends JobHandlers>(
    name: string,
    path: string,
    options: Partial<WorkerOptions> = {},
  ): Worker<Jobs> =>
    createWorker({
      name,
      entry: workerEntry(`../${path}.worker`, import.meta.url),
      host: inProcessOfItsOwn(NODE_FLAGS),
      log,
      ...options,
    });
  const stt = define<MoonshineJobs>('speech recogniser', 'stt/local/moonshine', {
    minProcesses: 1,
    maxProcesses,
    idleMs: SPARE_IDLE_MS,
  });
  const tts = define<FliteJobs>('speech synthesiser', 'tts/local/flite');
  const embedder = define<MiniLmJobs>('embedder', 'embed/minilm', { maxQueued: 1024 });
  const detector = define<SileroJobs>('speech detector', 'vad/silero', { host: inThread });
  const workers = [stt, tts, embedder, detector];

  const ready = Promise.all(workers.map((worker) => worker.start())).then(() => {});
  // Whoever awaits `ready` sees a failure; a server that closes early has nobody waiting.
  ready.catch(() => {});

  const vad = createSileroVad(detector);
  return {
    stt: createMoonshineStt(stt, vad),
    tts: createFliteTts(tts),
    embedder: createMiniLmEmbedder(embedder),
    vad,
    ready,
    pids: () => ({ stt: stt.pids(), tts: tts.pids(), embedder: embedder.pids() }),
    async close() {
      await Promise.all(workers.map((worker) => worker.close()));
    },
  };
}
