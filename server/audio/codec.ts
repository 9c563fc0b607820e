import { concatSamples, type Pcm } from './pcm.ts';
import { createResampler, type Resampler } from './resample.ts';

/** The synchronous core of an encoder. */
export interface Codec {
  /** The rate that it takes samples at. */
  sampleRate: number;
  encode(samples: Float32Array): Uint8Array;
  finish(): Uint8Array;
  free?(): void;
}

/** Lets a codec take audio at any rate, even one that changes between chunks. */
export function withResampling(codec: Codec): { push(pcm: Pcm): Uint8Array; end(): Uint8Array } {
  let source: { rate: number; resampler: Resampler } | undefined;
  const flush = (): Float32Array => source?.resampler.flush() ?? new Float32Array(0);
  return {
    push({ samples, sampleRate }) {
      if (source?.rate === sampleRate) return codec.encode(source.resampler.push(samples));
      const rest = flush();
      source = { rate: sampleRate, resampler: createResampler(sampleRate, codec.sampleRate) };
      return codec.encode(concatSamples([rest, source.resampler.push(samples)]));
    },
    end: () => Buffer.concat([codec.encode(flush()), codec.finish()]),
  };
}

/** Cuts a stream into frames of one size. */
export function createFramer(size: number): {
  push(samples: Float32Array): Float32Array[];
  rest(): Float32Array;
} {
  let held: Float32Array = new Float32Array(0);
  return {
    push(samples) {
      const all = concatSamples([held, samples]);
      const count = Math.floor(all.length / size);
      held = all.slice(count * size);
      return Array.from({ length: count }, (_, index) => all.subarray(index * size, (index + 1) * size));
    },
    rest: () => held,
  };
}
