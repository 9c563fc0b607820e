import type { Logger } from 'pino';
import type { Planner, Situation } from '../character/planner.ts';
import type { Clock } from '../runtime/clock.ts';
import { TablereadError } from '../runtime/errors.ts';
import { DEFAULT_TURN_DETECTION, type TurnDetection } from '../schema/character/turn-detection.ts';
import type { Settings } from '../schema/conversation/settings.ts';
import type { Trace } from '../schema/conversation/trace.ts';
import { currentValues } from '../schema/goals/variables.ts';
import type { ConversationArchive, ConversationRecord, PlacedItem } from '../store/archive.ts';
import { type Allowance, meteredStt } from './allowance.ts';
import type { CharacterRef, CharacterResolver } from './character-resolver.ts';
import { type ConversationContext, explain } from './context.ts';
import type { Conversation } from './conversation.ts';
import type { ConversationEvent } from './events.ts';
import { createHistoryEdits } from './history/edits.ts';
import { createHistory } from './history/history.ts';
import { createJournal, type Journal } from './history/journal.ts';
import { createTranscripts } from './history/transcripts.ts';
import type { ListeningEngines } from './listening/context.ts';
import { createListener } from './listening/listener.ts';
import { transcribe } from './listening/recognition.ts';
import { isStillSpeaking } from './listening/still-speaking.ts';
import type { ConversationMemory } from './memory/conversation-memory.ts';
import type { SpeechCache } from './reply/speech-cache.ts';
import { historyAnswering } from './turn/input.ts';
import { createPlayback } from './turn/playback.ts';
import { createTurnScheduler } from './turn/scheduler.ts';
import { createSilenceTimer } from './turn/silence.ts';
import { createTriggerQueue } from './turn/triggers.ts';

export interface ConversationParts {
  record: ConversationRecord;
  items: PlacedItem[];
  /** Set when it is resumed. */
  holder: string | null;
  characterRef: CharacterRef;
  /** Absent when nothing is stored. */
  archive: ConversationArchive | undefined;
  allowance: Allowance | undefined;
  openMemory(journal: Journal): ConversationMemory;
  resolver: CharacterResolver;
  speechCache: SpeechCache;
  engines: ListeningEngines;
  clock: Clock;
  log: Logger;
  onTrace(trace: Trace): void;
}

export interface OpenConversation extends Conversation {
  /** Resolves when no turn is running. */
  idle(): Promise<void>;
}

export async function openConversation(parts: ConversationParts): Promise<OpenConversation> {
  const { record, characterRef, archive, holder, allowance, resolver, clock, log } = parts;
  const subscribers = new Set<(event: ConversationEvent) => void>();
  const lifetime = new AbortController();
  const journal = createJournal(async (change) =>
    archive?.save(record.id, change, holder).catch((error: unknown) => {
      if (error instanceof TablereadError && error.code === 'conversation_taken_over') void closeOnce(error);
      throw error;
    }),
  );
  const history = createHistory(parts.items, journal);
  const memory = parts.openMemory(journal);
  let { character } = await resolver.describe(characterRef, record.settings);
  let closing: Promise<void> | undefined;

  const context: ConversationContext = {
    ...parts,
    id: record.id,
    state: record.state,
    settings: record.settings,
    signal: lifetime.signal,
    history,
    journal,
    itemWrites: new Set(),
    memory,
    async resolveSetup(settings) {
      const resolved = await resolver.resolve(characterRef, settings);
      const setup = { ...resolved, planner: memory.plannerOf(resolved) };
      character = setup.planner.character;
      if (!allowance) return setup;
      return { ...setup, profile: { ...setup.profile, stt: meteredStt(setup.profile.stt, allowance) } };
    },
    emit(event) {
      try {
        if ('turn' in event) event.turn.options.onEvent?.(event);
        for (const subscriber of subscribers) subscriber(event);
      } catch (error) {
        log.error({ err: error, conversation: record.id }, 'a subscriber failed');
      }
    },
  };
  const playback = createPlayback(clock);
  const transcripts = createTranscripts(context);
  const scheduler = createTurnScheduler(context, playback, transcripts);
  const listener = createListener({
    context,
    scheduler,
    playback,
    transcripts,
    engines: parts.engines,
    detection,
  });
  const silence = createSilenceTimer({
    context,
    scheduler,
    playback,
    transcripts,
    detectsSpeech: () => detection() !== null,
    dueSeconds: dueSilence,
  });
  const { onEvent, ...edits } = createHistoryEdits({
    context,
    archive,
    scheduler,
    playback,
    transcripts,
    onPlaybackCut: silence.onPlaybackCut,
  });
  subscribers.add(silence.onEvent).add(onEvent);
  const withOwn = (settings?: Settings): Settings => ({ ...context.settings, ...settings });

  async function dueSilence(): Promise<number | null> {
    // Most characters have no such goal, and are spared the look-ups after each turn.
    if (!character.goals.includes('silence')) return null;
    return consult(
      undefined,
      async (planner, { state, staging }) => planner.expect(state, staging).silenceSeconds,
    );
  }

  function detection(): TurnDetection | null {
    const chosen = context.settings.turnDetection;
    return chosen === undefined ? (character.turn_detection ?? DEFAULT_TURN_DETECTION) : chosen;
  }

  async function consult<T>(
    settings: Settings | undefined,
    ask: (planner: Planner, situation: Situation) => Promise<T>,
  ): Promise<T> {
    const { planner, staging, profile } = await context.resolveSetup(withOwn(settings));
    const state = await memory.restore(planner, context.state);
    const { signal } = context;
    const heard = historyAnswering(history.newestFirst());
    return ask(planner, { state, signal, staging, history: heard, llm: profile.llm });
  }

  async function idle(): Promise<void> {
    await Promise.all([...scheduler.running].map((turn) => turn.done));
  }

  async function close(error?: TablereadError): Promise<void> {
    lifetime.abort(
      error ?? new TablereadError('conversation_closed', 'This conversation is closed.', { status: 409 }),
    );
    listener.close();
    for (const turn of scheduler.running) turn.cancel();
    await idle();
    await journal.flush().catch((cause: unknown) => explain(context, cause));
    context.emit({ type: 'closed', error });
    subscribers.clear();
  }

  function closeOnce(error?: TablereadError): Promise<void> {
    closing ??= close(error);
    return closing;
  }

  return {
    id: record.id,
    number: record.number,
    user: record.user,
    resumed: holder !== null,
    holder,
    get items() {
      return history.all();
    },
    findItem: history.find,
    listener: silence.watch(listener),
    get settings() {
      return context.settings;
    },
    get activeTurn() {
      return scheduler.active;
    },
    subscribe(subscriber) {
      subscribers.add(subscriber);
      return () => subscribers.delete(subscriber);
    },
    async describe() {
      const { character, profile } = await resolver.describe(characterRef, context.settings);
      return { character, scripted: !profile.llm };
    },
    warm: () => consult(undefined, (planner) => planner.ready()),
    variables: () =>
      consult(undefined, async ({ variables }, { state }) => currentValues(variables, state.variables)),
    async configure(change) {
      await resolver.describe(characterRef, withOwn(change));
      context.settings = withOwn(change);
      journal.note({ settings: context.settings });
      await journal.flush();
    },
    ...edits,
    respond: (options) => scheduler.begin({ options }),
    async say({ text, images, audioMs }, options) {
      await scheduler.interrupt();
      await edits.addItem({ kind: 'message', role: 'user', text, images, audio_ms: audioMs });
      return scheduler.beginNext({ options });
    },
    sendTrigger: createTriggerQueue(context, scheduler),
    watchSilence: silence.start,
    dueSilence,
    sendSilence: (seconds, options) => scheduler.beginNext({ options, input: { kind: 'silence', seconds } }),
    interrupt: scheduler.interrupt,
    transcribe: (audio, settings) =>
      transcribe(context, audio, { signal: context.signal, settings: withOwn(settings) }).text,
    renderPrompt: (settings) => consult(settings, (planner, situation) => planner.renderPrompt(situation)),
    async runUtilities(names, settings) {
      // They call the language model outside any turn, so they count as one.
      await allowance?.beginTurn();
      const results = await consult(settings, (planner, situation) =>
        planner.runUtilities('on_request', situation, names),
      );
      await allowance?.spend(results.reduce((sum, { tokens = 0 }) => sum + tokens, 0));
      return results;
    },
    isStillSpeaking: (audio) => isStillSpeaking(context, parts.engines.vad, audio),
    idle,
    close: closeOnce,
  };
}
