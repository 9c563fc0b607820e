import type { Logger } from 'pino';
import { openAccounts } from './access/accounts.ts';
import { createAccess } from './access/create-access.ts';
import { loadExampleCharacters } from './character/files/examples.ts';
import { warmUpPlanning } from './character/warm-up.ts';
import { createConversations } from './conversation/conversations.ts';
import { importRecordingFiles } from './protocols/speech/voices/recording-files.ts';
import { createBuiltInEngines } from './providers/built-in/engines.ts';
import type { BuiltInEngines } from './providers/profile.ts';
import { createProfiles } from './providers/profiles/profiles.ts';
import { type Clock, systemClock } from './runtime/clock.ts';
import { collectGarbage } from './runtime/collect-garbage.ts';
import { createLog } from './runtime/log.ts';
import { createMetrics, type Metrics } from './runtime/metrics.ts';
import type { Env } from './runtime/settings.ts';
import { createSocketPool, type SocketLimits } from './runtime/socket-pool.ts';
import { storeExampleScenarios } from './scenario/library.ts';
import type { Trace } from './schema/conversation/trace.ts';
import type { Services } from './services.ts';
import { CharacterConflict } from './store/character-head.ts';
import { openStore, type Store } from './store/store.ts';

export interface ServiceOptions {
  dataDir: string;
  env: Env;
  clock?: Clock;
  log?: Logger;
  /** In place of the built-in ones. Whoever passes them closes them, so that servers can share them. */
  engines?: BuiltInEngines;
  /** Whether a new database gets the example characters. Defaults to true. */
  examples?: boolean;
  socketLimits?: Partial<SocketLimits>;
}

export interface OpenServices {
  services: Services;
  /** Resolves once the engines are warm. */
  ready: Promise<void>;
  beginStopping(): void;
  /** Runs what `onClose` was given, newest first. Drain the conversations before it. */
  close(): Promise<void>;
}

/** At the first start only, so that an example that was deleted stays deleted. */
async function seedExamples({ meta, characters, documents }: Store): Promise<void> {
  if (await meta.get('examples_seeded')) return;
  for (const { id, character } of await loadExampleCharacters()) {
    await characters.save(id, character, { author: 'Tableread', expected: { version: 0 } }).catch((error) => {
      if (!(error instanceof CharacterConflict)) throw error;
    });
  }
  await storeExampleScenarios(documents);
  await meta.set('examples_seeded', 'true');
}

function recordTurn(trace: Trace, metrics: Metrics, log: Logger): void {
  if (!metrics.observeTurn(trace)) return;
  const { id: turn, conversation_id: conversation, status, latency_ms, error } = trace;
  log[error ? 'warn' : 'info']({ conversation, turn, status, latency_ms, code: error?.code }, 'turn');
}

/** Everything of a server but its routes and its port. */
export async function openServices(options: ServiceOptions): Promise<OpenServices> {
  const { dataDir, env, clock = systemClock, examples = true } = options;
  const log = options.log ?? createLog(env.TABLEREAD_LOG_LEVEL || 'info');
  const closers: (() => void | Promise<void>)[] = [];
  const onClose: Services['onClose'] = (action) => void closers.push(action);
  let phase: ReturnType<Services['phase']> = 'starting';

  async function close(): Promise<void> {
    for (const closer of closers.splice(0).reverse()) {
      await (async () => closer())().catch((error) => log.error({ err: error }, 'could not stop cleanly'));
    }
  }

  try {
    const store = await openStore({ dataDir, env, clock });
    onClose(store.close);
    const accounts = await openAccounts({ store, dataDir, env, clock });
    const engines = options.engines ?? createBuiltInEngines({ log });
    if (!options.engines) onClose(engines.close);
    if (examples) await seedExamples(store);

    for (const problem of await importRecordingFiles(store, dataDir)) log.warn(problem);

    const { vault } = accounts;
    const { documents, recordings, vectors } = store;
    const profiles = createProfiles({
      engines,
      documents,
      recordings,
      vectors,
      vault,
      env,
      dataDir,
      clock,
      log,
    });
    onClose(() => profiles.close());
    const metrics = createMetrics();
    const onTrace = (trace: Trace): void => recordTurn(trace, metrics, log);
    const conversations = createConversations({ store, profiles, vad: engines.vad, clock, log, onTrace });
    const access = createAccess({ store, accounts, conversations, env, clock, log });
    onClose(access.close);
    const sockets = createSocketPool(clock, options.socketLimits);
    metrics.gauge('conversations', 'Open conversations.', () => conversations.live.size);
    metrics.gauge('conversations_max', 'The most that this node admits.', () => access.maxConversations);
    metrics.gauge('sockets', 'Open WebSockets.', () => sockets.size);

    const ready = engines.ready.then(async () => {
      // A caller that brings engines owns the process.
      if (!options.engines) {
        await warmUpPlanning(engines.embedder);
        // Loading leaves tens of megabytes of garbage.
        await collectGarbage();
      }
      if (phase === 'starting') phase = 'ready';
    });
    // A server that stops while it warms up has nobody waiting for this.
    ready.catch(() => {});
    return {
      services: {
        ...{ env, dataDir, clock, log, metrics, store, vault, accounts, access },
        ...{ engines, profiles, conversations, sockets, onClose },
        plannerFor: conversations.plannerFor,
        phase: () => phase,
      },
      ready,
      beginStopping() {
        phase = 'stopping';
      },
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
