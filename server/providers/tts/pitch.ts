import { createResampler, type Resampler } from '../../audio/resample.ts';
import type { Tts } from './tts.ts';

/** For an engine with no pitch control: it speaks slower, and its audio is played faster, or the other way round. */
export function withPitch(tts: Tts): Tts {
  return {
    ...tts,
    async *speak(text, options) {
      const { pitch = 1, speed = 1 } = options;
      if (pitch === 1) return yield* tts.speak(text, options);
      const scale = <T extends { start_ms: number; end_ms: number }>(timing: T): T => ({
        ...timing,
        start_ms: Math.round(timing.start_ms / pitch),
        end_ms: Math.round(timing.end_ms / pitch),
      });
      let resampler: Resampler | undefined;
      let sampleRate = 0;
      for await (const { audio, words } of tts.speak(text, { ...options, pitch: 1, speed: speed / pitch })) {
        sampleRate = audio.sampleRate;
        resampler ??= createResampler(Math.round(sampleRate * pitch), sampleRate);
        yield {
          audio: { samples: resampler.push(audio.samples), sampleRate },
          words: words?.map((word) => ({ ...scale(word), phones: word.phones?.map(scale) })),
        };
      }
      if (resampler) yield { audio: { samples: resampler.flush(), sampleRate } };
    },
  };
}
