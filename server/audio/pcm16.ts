const FULL_SCALE = 32_768;

/** Rounds and clips. NaN becomes silence. */
export function toInt16(sample: number): number {
  return Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, Math.round(sample * FULL_SCALE))) | 0;
}

/** Little-endian. An odd last byte is ignored: use `createPcm16Reader` for a stream. */
export function fromPcm16(bytes: Uint8Array): Float32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const samples = new Float32Array(bytes.length >> 1);
  for (let index = 0; index < samples.length; index++) {
    samples[index] = view.getInt16(index * 2, true) / FULL_SCALE;
  }
  return samples;
}

export function toPcm16(samples: Float32Array): Buffer<ArrayBuffer> {
  const view = new DataView(new ArrayBuffer(samples.length * 2));
  for (let index = 0; index < samples.length; index++) {
    view.setInt16(index * 2, toInt16(samples[index] as number), true);
  }
  return Buffer.from(view.buffer);
}

export interface Pcm16Reader {
  push(bytes: Uint8Array): Float32Array;
}

/** Reads a stream that may be cut in the middle of a sample. */
export function createPcm16Reader(): Pcm16Reader {
  let oddByte: number | undefined;
  return {
    push(bytes) {
      const whole = oddByte === undefined ? bytes : Buffer.concat([Uint8Array.of(oddByte), bytes]);
      oddByte = whole.length % 2 === 1 ? whole[whole.length - 1] : undefined;
      return fromPcm16(whole);
    },
  };
}
