import { type Pcm, SPEECH_RATE } from '../../audio/pcm.ts';
import { resampleInSlices } from '../../audio/resample-long.ts';
import type { Transcript } from './stt.ts';

/** -60 dB. Whisper invents words for silence, and a provider charges for it. */
const SILENT_PEAK = 0.001;
/** How far back from a piece's limit to look for a pause to cut at. */
const CUT_SEARCH_SECONDS = 5;
const CUT_WINDOW_SAMPLES = 800;

/** Gives a recogniser that takes only so much at once the audio at 16 kHz, cut at its quietest moments. */
export async function transcribeInPieces(
  audio: Pcm,
  maxSeconds: number,
  transcribe: (piece: Pcm) => Promise<Transcript>,
): Promise<Transcript> {
  const { samples } = await resampleInSlices(audio, SPEECH_RATE);
  const texts: string[] = [];
  const words: NonNullable<Transcript['words']> = [];
  for (let start = 0, end = 0; start < samples.length; start = end) {
    end = cutPoint(samples, start + maxSeconds * SPEECH_RATE);
    const piece = samples.slice(start, end);
    if (!piece.some((sample) => Math.abs(sample) > SILENT_PEAK)) continue;
    const result = await transcribe({ samples: piece, sampleRate: SPEECH_RATE });
    const offsetMs = Math.round((start * 1000) / SPEECH_RATE);
    texts.push(result.text.trim());
    for (const { text, start_ms, end_ms } of result.words ?? []) {
      words.push({ text, start_ms: start_ms + offsetMs, end_ms: end_ms + offsetMs });
    }
  }
  return { text: texts.filter(Boolean).join(' '), ...(words.length > 0 && { words }) };
}

function cutPoint(samples: Float32Array, limit: number): number {
  if (limit >= samples.length) return samples.length;
  let quietest = { end: limit, energy: Number.POSITIVE_INFINITY };
  for (let end = limit; end > limit - CUT_SEARCH_SECONDS * SPEECH_RATE; end -= CUT_WINDOW_SAMPLES) {
    const energy = samples
      .subarray(end - CUT_WINDOW_SAMPLES, end)
      .reduce((sum, value) => sum + value * value, 0);
    if (energy < quietest.energy) quietest = { end, energy };
  }
  return quietest.end - CUT_WINDOW_SAMPLES / 2;
}
