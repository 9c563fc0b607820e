import { VAD_FRAME_SAMPLES } from '../../providers/vad/vad.ts';
import { newId } from '../../runtime/ids.ts';
import type { TurnDetection } from '../../schema/character/turn-detection.ts';
import type { MessageItem } from '../../schema/conversation/item.ts';
import { inBackground } from '../context.ts';
import { unansweredLines } from '../history/history.ts';
import type { Transcription } from '../history/transcripts.ts';
import type { TurnRequest } from '../turn/scheduler.ts';
import { createBargeIn, ECHO_TAIL_MS, type Overlap } from './barge-in.ts';
import { type ListeningContext, toMs, toSamples } from './context.ts';
import { joinLines, LONGEST_PAUSE_MS, type Resumption } from './continuation.ts';
import { createPace } from './end-of-turn/wait.ts';
import { type InputAudioBuffer, levelOf } from './input-audio.ts';
import { isOnset, ONSET_FRAMES } from './onset.ts';
import { createUtterance, type Utterance } from './utterance.ts';

const SEMANTIC = { threshold: 0.5, prefix_padding_ms: 300 };
/** Speech goes on until its probability falls this far below the threshold. */
const HYSTERESIS = 0.15;
const MAX_UTTERANCE_MS = 60_000;

export interface Frame {
  probability: number;
  /** The inputAudio position of the frame's end. */
  position: number;
  arrivedAt: number;
}

export interface TurnTaking {
  /** The utterance that the client has been told about. */
  readonly speaking: Utterance | undefined;
  readonly isBusy: boolean;
  onFrame(frame: Frame, detection: TurnDetection): Promise<void>;
  /** Ends the utterance now, because no more audio is coming. */
  conclude(detection: TurnDetection): Promise<void>;
  reset(): void;
  commit(itemId: string, audioMs: number, transcription: Transcription): Promise<string>;
}

/** Turns speech probabilities into turns. It counts audio time, so it decides alike at any speed of delivery. */
export function createTurnTaking(listening: ListeningContext, inputAudio: InputAudioBuffer): TurnTaking {
  const { context, scheduler, playback, transcripts } = listening;
  const bargeIn = createBargeIn(listening, inputAudio);
  const pace = createPace();
  let utterance: Utterance | undefined;
  let overlap: Overlap | undefined;
  let latestFrames: number[] = [];
  let quietSince = 0;
  let lastLine: { itemId: string; speechEnd: number; level: number } | undefined;

  const characterIsSpeaking = (): boolean =>
    Boolean(scheduler.active) || playback.remainingMs() > -ECHO_TAIL_MS;

  function reset(): void {
    if (overlap) context.emit({ type: 'overlap', state: 'dismissed' });
    utterance?.abandon();
    utterance = undefined;
    overlap = undefined;
    latestFrames = [];
  }

  function addSpokenItem(itemId: string, audioMs: number): MessageItem {
    const line = {
      id: itemId,
      kind: 'message',
      role: 'user',
      text: '',
      audio_ms: Math.round(audioMs),
    } as const;
    const { item, previousId } = context.history.add(line);
    context.emit({ type: 'audio_committed', itemId, previousId });
    context.emit({ type: 'item_added', item, previousId });
    return item as MessageItem;
  }

  function commit(itemId: string, audioMs: number, transcription: Transcription): Promise<string> {
    // Avoids an unhandled rejection when the item is refused.
    transcription.text.catch(() => {});
    return transcripts.expect(addSpokenItem(itemId, audioMs), transcription);
  }

  function resumptionAt(onset: number): Resumption | undefined {
    if (!lastLine) return undefined;
    const wasReplyOver = !scheduler.active && playback.audio.length > 0 && playback.remainingMs() <= 0;
    return { ...lastLine, pauseMs: toMs(onset - lastLine.speechEnd), wasReplyOver };
  }

  async function announce(current: Utterance, detection: TurnDetection): Promise<void> {
    const { itemId } = current;
    const interrupts = overlap !== undefined && detection.interrupt_response;
    const resumption = detection.create_response ? overlap?.resumption : undefined;
    overlap = undefined;
    context.emit({ type: 'speech_started', itemId, audioStartMs: Math.round(toMs(current.start)) });
    if (!interrupts) return current.adopt();
    playback.stop();
    await scheduler.interrupt('turn_detected');
    if (!resumption) return current.adopt();

    function join(text?: string): boolean {
      const isJoined = resumption !== undefined && joinLines(listening, resumption, { itemId, text });
      if (isJoined && text !== '' && resumption.pauseMs <= LONGEST_PAUSE_MS) pace.paused(resumption.pauseMs);
      return isJoined;
    }
    // The voice has stopped already, so whether the line goes on can wait for its words.
    await current.adopt(join() ? undefined : join);
  }

  async function weighOverlap(
    current: Utterance,
    frame: Pick<Frame, 'position' | 'probability'>,
    silentMs: number,
    detection: TurnDetection,
  ): Promise<void> {
    const outcome = await overlap?.hear(frame, silentMs);
    if (utterance !== current || !overlap) return;
    current.start = Math.max(current.start, overlap.keepFrom);
    if (outcome === 'speech') await announce(current, detection);
    else if (outcome === 'dismissed') reset();
  }

  function respond(request: TurnRequest): void {
    inBackground(context, scheduler.beginNext(request));
  }

  async function finish(current: Utterance, position: number, detection: TurnDetection): Promise<void> {
    const { itemId, start, speechEnd } = current;
    const { transcription, spoken } = current.finish(position, detection);
    utterance = undefined;
    latestFrames = [];
    pace.finished();
    const level = levelOf(inputAudio.slice(start, speechEnd));
    inputAudio.dropBefore(speechEnd);
    context.emit({ type: 'speech_stopped', itemId, audioEndMs: Math.round(toMs(position)) });
    try {
      if (await commit(itemId, toMs(position - start), transcription))
        lastLine = { itemId, speechEnd, level };
    } catch (error) {
      scheduler.discard(spoken()?.draft);
      throw error;
    }
    const hasWords = unansweredLines(context.history.newestFirst()).some(({ text }) => text !== '');
    if (!detection.create_response || !hasWords || context.signal.aborted)
      return scheduler.discard(spoken()?.draft);
    respond({ spoken: spoken() });
  }

  function checkIdle(position: number, detection: TurnDetection): void {
    const timeoutMs = detection.type === 'server_vad' ? detection.idle_timeout_ms : null;
    if (!timeoutMs || scheduler.active || playback.remainingMs() > 0) quietSince = position;
    if (!timeoutMs || toMs(position - quietSince) < timeoutMs) return;
    const itemId = newId('item');
    const [audioStartMs, audioEndMs] = [Math.round(toMs(quietSince)), Math.round(toMs(position))];
    quietSince = position;
    context.emit({ type: 'idle_timeout', itemId, audioStartMs, audioEndMs });
    // Marked as taken, so that the character speaks up of its own accord and does not answer an empty line.
    context.history.replace({ ...addSpokenItem(itemId, audioEndMs - audioStartMs), turn_id: 'idle' });
    inputAudio.dropBefore(position);
    if (detection.create_response) respond({});
  }

  async function onFrame(
    { probability, position, arrivedAt }: Frame,
    detection: TurnDetection,
  ): Promise<void> {
    const { threshold, prefix_padding_ms } = detection.type === 'server_vad' ? detection : SEMANTIC;
    bargeIn.follow(position);
    const isNew = !utterance;
    if (isNew) {
      latestFrames = [...latestFrames, probability].slice(-ONSET_FRAMES);
      if (!isOnset(latestFrames, threshold))
        return probability < threshold ? checkIdle(position, detection) : undefined;
      const onset = position - ONSET_FRAMES * VAD_FRAME_SAMPLES;
      const start = Math.max(inputAudio.start, onset - toSamples(prefix_padding_ms));
      utterance = createUtterance(listening, inputAudio, { start, pace });
      if (characterIsSpeaking()) {
        overlap = bargeIn.begin(onset, resumptionAt(onset));
        context.emit({ type: 'overlap', state: 'started' });
      } else await announce(utterance, detection);
    }

    const current = utterance;
    if (!current) return;
    quietSince = position;
    const isSpeech =
      isNew ||
      probability >= (current.isPaused ? threshold : Math.max(threshold - HYSTERESIS, threshold / 2));
    if (isSpeech) current.speech(position, arrivedAt);
    if (overlap)
      await weighOverlap(current, { position, probability }, toMs(position - current.speechEnd), detection);
    if (overlap || utterance !== current) return;

    const isOver =
      toMs(position - current.start) >= MAX_UTTERANCE_MS ||
      (!isSpeech && (await current.silence(position, detection)));
    if (isOver && utterance === current) await finish(current, position, detection);
  }

  return {
    get speaking() {
      return overlap ? undefined : utterance;
    },
    get isBusy() {
      return utterance !== undefined;
    },
    onFrame,
    reset,
    commit,
    async conclude(detection) {
      if (utterance && overlap)
        await weighOverlap(
          utterance,
          { position: inputAudio.end, probability: 0 },
          Number.POSITIVE_INFINITY,
          detection,
        );
      if (utterance) await finish(utterance, inputAudio.end, detection);
    },
  };
}
