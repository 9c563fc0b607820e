import { type Pcm, SPEECH_RATE } from '../../../server/audio/pcm.ts';
import { toMs, toSamples } from '../../../server/conversation/listening/context.ts';
import { isOnset, ONSET_FRAMES } from '../../../server/conversation/listening/onset.ts';
import type { BuiltInEngines } from '../../../server/providers/profile.ts';
import { VAD_FRAME_SAMPLES, type Vad } from '../../../server/providers/vad/vad.ts';

const FRAME_MS = toMs(VAD_FRAME_SAMPLES);
const TRAILING_SILENCE_MS = 1000;
const PADDING_MS = { before: 300, after: 64 };
/** No stack ends a turn in a shorter one. */
const MIN_PAUSE_MS = 128;

export interface Pause {
  /** Where the detector's speech ended. */
  atMs: number;
  /** Infinite for the silence that ends the clip. */
  lengthMs: number;
}

/** A pause, with the speech that led up to it. */
export interface HeardPause extends Pause {
  text: string;
  closure?: number;
  audio: Pcm;
}

export interface JudgedPause extends Pause {
  /** That the turn has ended, by LiveKit's turn detector. */
  probability: number;
}

/** With silence behind it, in whole frames. */
export function padded({ samples }: Pcm): Float32Array {
  const frames = Math.ceil((samples.length + toSamples(TRAILING_SILENCE_MS)) / VAD_FRAME_SAMPLES);
  const whole = new Float32Array(frames * VAD_FRAME_SAMPLES);
  whole.set(samples);
  return whole;
}

export function detectSpeech(audio: Pcm, vad: Vad): Promise<Float32Array> {
  const stream = vad.open();
  return stream.push(padded(audio)).finally(() => stream.close());
}

/** With the listener's thresholds. After two frames of silence, speech has to reach the higher one again. */
export function findPauses(probabilities: Float32Array): { onsetMs: number; pauses: Pause[] } {
  const onset = probabilities.findIndex((_, at) =>
    isOnset([...probabilities.subarray(at, at + ONSET_FRAMES)], 0.5),
  );
  if (onset < 0) return { onsetMs: 0, pauses: [] };
  const pauses: Pause[] = [];
  let end = onset;
  for (let at = onset; at < probabilities.length; at++) {
    if ((probabilities[at] ?? 0) < (at - end >= 2 ? 0.5 : 0.35)) continue;
    pauses.push({ atMs: end * FRAME_MS, lengthMs: (at - end) * FRAME_MS });
    end = at + 1;
  }
  pauses.push({ atMs: end * FRAME_MS, lengthMs: Number.POSITIVE_INFINITY });
  return { onsetMs: onset * FRAME_MS, pauses: pauses.filter(({ lengthMs }) => lengthMs >= MIN_PAUSE_MS) };
}

/** Each pause of a clip, and what the recogniser has made of the clip by then. */
export async function hearPauses(
  clip: Pcm,
  { vad, stt }: Pick<BuiltInEngines, 'vad' | 'stt'>,
): Promise<HeardPause[]> {
  const { onsetMs, pauses } = findPauses(await detectSpeech(clip, vad));
  const samples = padded(clip);
  const upTo = (ms: number): Pcm => ({
    samples: samples.subarray(toSamples(Math.max(0, onsetMs - PADDING_MS.before)), toSamples(ms)),
    sampleRate: SPEECH_RATE,
  });
  const options = { signal: new AbortController().signal, trimmed: true };
  const heard: HeardPause[] = [];
  for (const pause of pauses) {
    const { text, closure } = await stt.transcribe(upTo(pause.atMs + PADDING_MS.after), options);
    heard.push({ ...pause, text, closure, audio: upTo(pause.atMs) });
  }
  return heard;
}

/** Whether the speaker goes on after it. */
export const isInside = ({ atMs, lengthMs }: Pause, endMs: number): boolean => atMs + lengthMs < endMs;
