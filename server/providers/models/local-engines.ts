import { statSync } from 'node:fs';
import { createMutex } from '../../runtime/mutex.ts';
import type { Worker } from '../../runtime/worker.ts';
import type { JobHandlers } from '../../runtime/worker-child.ts';
import type { Service } from '../../schema/providers/presets.ts';
import { NAMESPACES } from '../../schema/providers/providers.ts';
import type { Provider } from '../call.ts';
import { createLlamaLlm } from '../llm/llama.ts';
import type { BuiltInEngines, EngineOf } from '../profile.ts';
import { createSherpaStt } from '../stt/local/sherpa.ts';
import { createKokoroTts } from '../tts/local/kokoro.ts';
import { createPocketTts } from '../tts/local/pocket.ts';
import type { RecordingStore } from '../voices/recordings.ts';
import { type InstalledModel, listInstalled, modelsFolder } from './installed.ts';
import { createModelWorker, type ModelWorkerOptions } from './model-worker.ts';

export interface LocalEngines {
  /** Notices installs and removals, whichever process made them, at the cost of one `stat`. */
  refresh(): Promise<void>;
  find<S extends Service>(service: S, name: string): EngineOf[S] | undefined;
  names(service: Service): string[];
  close(): Promise<void>;
}

interface Running {
  model: InstalledModel;
  engine: EngineOf[Service];
  close(): Promise<void>;
}

/** Every turn asks, and a trip to the thread pool would cost far more than the call. */
function stampOf(folder: string): string {
  try {
    const info = statSync(folder, { bigint: true, throwIfNoEntry: false });
    return info ? `${info.mtimeNs} ${info.nlink}` : '';
  } catch {
    return '';
  }
}

/** The installed models as engines. A model's process starts with its first call. */
export function createLocalEngines(
  options: ModelWorkerOptions & { engines: BuiltInEngines; recordings: RecordingStore },
): LocalEngines {
  const { dataDir, engines, recordings } = options;
  const mutex = createMutex();
  let running: Running[] = [];
  let seenStamp = '';

  function start(model: InstalledModel): Running {
    const worker = createModelWorker<JobHandlers>(model, options);
    const provider: Provider = {
      name: `${NAMESPACES.local}/${model.name}`,
      local: true,
      languages:
        model.languages ?? (['kokoro', 'pocket', 'moonshine'].includes(model.family) ? ['en'] : undefined),
      warm: () => void worker.start().catch(() => {}),
    };
    return { model, engine: createEngine(model, provider, worker as Worker<never>), close: worker.close };
  }

  function createEngine(model: InstalledModel, provider: Provider, worker: Worker<never>): EngineOf[Service] {
    if (model.family === 'gguf') return createLlamaLlm(provider, worker, model);
    if (model.family === 'kokoro') return createKokoroTts(provider, worker, model);
    if (model.family === 'pocket') return createPocketTts(provider, worker, model, recordings);
    return createSherpaStt(provider, worker, engines.vad);
  }

  return {
    async refresh() {
      const stamp = stampOf(modelsFolder(dataDir));
      if (stamp === seenStamp) return;
      await mutex.run(async () => {
        const before = running;
        running = (await listInstalled(dataDir)).map(
          (model) => before.find((known) => known.model.install_id === model.install_id) ?? start(model),
        );
        seenStamp = stamp;
        await Promise.all(before.filter((known) => !running.includes(known)).map(({ close }) => close()));
      });
    },
    find: <S extends Service>(service: S, name: string) =>
      running.find(({ model }) => model.name === name && model.service === service)?.engine as
        | EngineOf[S]
        | undefined,
    names: (service) =>
      running.filter(({ model }) => model.service === service).map(({ engine }) => engine.name),
    async close() {
      await mutex.run(() => Promise.all(running.map(({ close }) => close())));
    },
  };
}
