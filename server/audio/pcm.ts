/** Mono audio, from -1 to 1. */
export interface Pcm {
  samples: Float32Array;
  sampleRate: number;
}

/** The rate that speech detection and recognition work at. */
export const SPEECH_RATE = 16_000;

export function durationMs({ samples, sampleRate }: Pcm): number {
  return (samples.length * 1000) / sampleRate;
}

export function concatSamples(parts: readonly Float32Array[]): Float32Array {
  const joined = new Float32Array(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
