import { type ConversationContext, inBackground } from '../context.ts';
import type { Listener } from '../conversation.ts';
import type { ConversationEvent } from '../events.ts';
import type { Transcripts } from '../history/transcripts.ts';
import type { Playback } from './playback.ts';
import type { TurnScheduler } from './scheduler.ts';

/** After this many, the player has left, and the character waits for them to speak. */
export const MAX_SILENCES_IN_A_ROW = 10;
/** With no turn detection, audio that peaks above this (-34 dB) is taken for the player. */
const AUDIBLE_PEAK = 0.02;

export interface SilenceParts {
  context: ConversationContext;
  scheduler: TurnScheduler;
  playback: Playback;
  transcripts: Transcripts;
  /** Whether the server finds speech in the microphone's audio. */
  detectsSpeech(): boolean;
  /** The length at which the present silence fires a goal. */
  dueSeconds(): Promise<number | null>;
}

/** Starts a turn when nobody has spoken or typed for as long as a goal's `activation.silence`. */
export interface SilenceTimer {
  /** Until this is called, it does nothing. */
  start(): void;
  onEvent(event: ConversationEvent): void;
  onPlaybackCut(): void;
  /** The same listener, with what sends no event also seen: audio with detection off, and a cleared buffer. */
  watch(listener: Listener): Listener;
}

export function createSilenceTimer(parts: SilenceParts): SilenceTimer {
  const { context, scheduler, playback, transcripts } = parts;
  const { clock } = context;
  let isStarted = false;
  let quietSince = 0;
  let isHearing = false;
  let inARow = 0;
  let idleItemId: string | undefined;
  /** Tells a check that has been overtaken. */
  let latestCheck = 0;
  let cancelTimer = (): void => {};

  const isQuiet = (): boolean =>
    !context.signal.aborted &&
    !scheduler.active &&
    !(isHearing && parts.detectsSpeech()) &&
    transcripts.outstanding === 0 &&
    context.history.last?.kind !== 'tool_call';

  /** It asks again when the time is up, since the character may have been edited meanwhile. */
  async function check(): Promise<void> {
    cancelTimer();
    const mine = ++latestCheck;
    if (!isStarted || inARow >= MAX_SILENCES_IN_A_ROW || !isQuiet()) return;
    // A character that cannot be loaded is reported by its next turn.
    const seconds = await parts.dueSeconds().catch(() => null);
    if (seconds === null || mine !== latestCheck || !isQuiet()) return;
    const waitMs = Math.max(quietSince - clock.now(), playback.remainingMs()) + seconds * 1000;
    if (waitMs > 0) {
      cancelTimer = clock.after(waitMs, recheck);
      return;
    }
    inARow++;
    scheduler.begin({ input: { kind: 'silence', seconds } });
  }
  const recheck = (): void => inBackground(context, check());

  function playerActed(): void {
    quietSince = clock.now();
    inARow = 0;
  }

  function restart(): void {
    isHearing = false;
    playerActed();
    recheck();
  }

  return {
    start() {
      isStarted = true;
      restart();
    },
    onPlaybackCut: recheck,
    watch: (listener) => ({
      commit: listener.commit,
      clear: () => listener.clear().then(() => (isHearing ? restart() : undefined)),
      append(audio) {
        const mayBePlayer = isStarted && !parts.detectsSpeech();
        if (mayBePlayer && audio.samples.some((sample) => sample > AUDIBLE_PEAK)) playerActed();
        return listener.append(audio);
      },
    }),
    onEvent(event) {
      switch (event.type) {
        case 'speech_started':
          isHearing = true;
          break;
        case 'overlap':
          isHearing = event.state === 'started';
          break;
        case 'speech_stopped':
          return restart();
        case 'idle_timeout':
          idleItemId = event.itemId;
          return;
        case 'item_added':
          if (event.item.kind === 'message' && event.item.role === 'user' && event.item.id !== idleItemId)
            playerActed();
          break;
        case 'turn_done': {
          const { input, output_item_ids, status, out_of_band } = event.trace;
          if (out_of_band) return;
          if (output_item_ids.length > 0) quietSince = clock.now();
          // A silence that was not acted on is still due, and trying at once would only fail again.
          if (input.kind === 'silence' && status !== 'completed') quietSince = clock.now();
          if (input.kind === 'silence' && status === 'failed') inARow = MAX_SILENCES_IN_A_ROW;
          break;
        }
        case 'transcribed':
        case 'transcription_failed':
          // The transcript counts as outstanding until its event has been sent.
          return inBackground(context, transcripts.settled([]).then(check));
        case 'closed':
          break;
        default:
          return;
      }
      recheck();
    },
  };
}
