import { setTimeout as sleep } from 'node:timers/promises';
import { concatSamples, type Pcm, SPEECH_RATE } from '../audio/pcm.ts';
import type { Conversation } from '../conversation/conversation.ts';
import type { Trace } from '../schema/conversation/trace.ts';
import type { Move, Player } from './play.ts';

/** Too long for a pause inside a sentence, so one step's line is never joined to the next. */
const BETWEEN_LINES_MS = 1700;
const LONGEST_END_OF_TURN_MS = 11_000;
/** Longer than any idle timeout, so more audio would change nothing. */
const MAX_STREAMED_SILENCE_MS = 60_000;
const CHUNK_MS = 20;
const FAST_CHUNK_MS = 500;

const silence = (ms: number, sampleRate: number): Float32Array =>
  new Float32Array(Math.round((ms * sampleRate) / 1000));

/** Plays moves into a conversation. Time is skipped wherever no step measures it. */
export function movesInto(conversation: Conversation): Player['make'] {
  let last: Trace | undefined;
  let isMidTurn = false;
  let onSpeechStarted: (() => Promise<void>) | undefined;
  let cutting: Promise<void> | undefined;

  conversation.subscribe((event) => {
    if (event.type === 'turn_done' || (event.type === 'trace_changed' && event.trace.id === last?.id))
      last = event.trace;
    if (event.type === 'speech_stopped') isMidTurn = false;
    if (event.type !== 'speech_started') return;
    isMidTurn = true;
    cutting = onSpeechStarted?.();
    onSpeechStarted = undefined;
  });

  async function playReply(upToMs = Number.POSITIVE_INFINITY): Promise<void> {
    const reply = last?.output_item_ids.map(conversation.findItem).findLast(Boolean);
    if (reply?.kind !== 'message' || reply.audio_ms === undefined) return;
    await conversation.truncate(reply.id, { audioMs: Math.min(upToMs, reply.audio_ms) });
  }

  async function stream(samples: Float32Array, sampleRate: number, inRealTime: boolean): Promise<void> {
    const step = Math.round((sampleRate * (inRealTime ? CHUNK_MS : FAST_CHUNK_MS)) / 1000);
    const startedAt = performance.now();
    for (let at = 0; at < samples.length; at += step) {
      if (inRealTime) await sleep(startedAt + ((at + step) * 1000) / sampleRate - performance.now());
      await conversation.listener.append({ samples: samples.subarray(at, at + step), sampleRate });
      if (!inRealTime) await conversation.activeTurn?.done;
    }
  }

  async function speak({ samples, sampleRate }: Pcm, isTimed: boolean): Promise<void> {
    await stream(silence(BETWEEN_LINES_MS, sampleRate), sampleRate, false);
    await stream(concatSamples([samples, silence(FAST_CHUNK_MS, sampleRate)]), sampleRate, isTimed);
    for (let waitedMs = 0; isMidTurn && waitedMs < LONGEST_END_OF_TURN_MS; waitedMs += FAST_CHUNK_MS) {
      await stream(silence(FAST_CHUNK_MS, sampleRate), sampleRate, isTimed);
    }
  }

  /** Passes the time from one silence goal to the next, until the step is over or the character speaks. */
  async function stayQuiet({ ms, quietMs }: Extract<Move, { kind: 'silence' }>): Promise<void> {
    const [before, endMs] = [last?.id, quietMs + ms];
    const hasEnded = (): boolean =>
      last?.id !== before && (Boolean(last?.output_item_ids.length) || last?.status !== 'completed');
    for (let atMs = quietMs; !hasEnded(); ) {
      const seconds = (await conversation.dueSilence()) ?? Number.POSITIVE_INFINITY;
      const untilMs = Math.max(atMs, Math.min(endMs, seconds * 1000));
      await stream(
        silence(Math.min(untilMs - atMs, MAX_STREAMED_SILENCE_MS), SPEECH_RATE),
        SPEECH_RATE,
        false,
      );
      if (seconds * 1000 > endMs || hasEnded()) return;
      await (await conversation.sendSilence(seconds)).done;
      atMs = untilMs;
    }
  }

  async function act(move: Exclude<Move, { kind: 'interrupt' }>): Promise<unknown> {
    const cutAtMs = move.kind === 'line' ? move.interruptAfterMs : undefined;
    // Spoken over the reply, the line has to pass for an interruption before the reply is cut.
    const isBargeIn = move.kind === 'line' && 'audio' in move.line && cutAtMs !== undefined;
    onSpeechStarted = isBargeIn ? () => playReply(cutAtMs) : undefined;
    if (!isBargeIn) await playReply(cutAtMs);

    if (move.kind === 'greet') return conversation.respond();
    if (move.kind === 'trigger')
      return conversation.sendTrigger(move.trigger, { byDesigner: move.byDesigner });
    if (move.kind === 'silence') return stayQuiet(move);
    return 'text' in move.line ? conversation.say(move.line) : speak(move.line.audio, move.isTimed);
  }

  return async (move) => {
    if (move.kind === 'interrupt') return playReply(move.afterMs).then(() => last);
    const before = last?.id;
    await act(move);
    await Promise.all([cutting, conversation.activeTurn?.done]);
    return last?.id === before ? undefined : last;
  };
}
