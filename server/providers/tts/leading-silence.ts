import type { Pcm } from '../../audio/pcm.ts';
import type { SpeechChunk } from './tts.ts';

const AUDIBLE = 0.005;
const KEPT_LEAD_SECONDS = 0.02;

/** Neural voices open with a fifth of a second of silence, which a player would hear as delay. */
export async function* withoutLeadingSilence(audio: AsyncIterable<Pcm>): AsyncGenerator<SpeechChunk> {
  let started = false;
  for await (const { samples, sampleRate } of audio) {
    const onset: number = started ? 0 : samples.findIndex((sample) => Math.abs(sample) > AUDIBLE);
    if (onset < 0) continue;
    started = true;
    yield {
      audio: {
        samples: samples.subarray(Math.max(0, onset - Math.round(KEPT_LEAD_SECONDS * sampleRate))),
        sampleRate,
      },
    };
  }
}
