import { toInt16 } from './pcm16.ts';

/** The rate that telephony uses these codings at. */
export const G711_RATE = 8_000;

const MULAW_BIAS = 0x84;
const MULAW_CLIP = 32_635;

function expandMulaw(byte: number): number {
  const code = ~byte & 0xff;
  const magnitude = ((((code & 0x0f) << 3) + MULAW_BIAS) << ((code >> 4) & 7)) - MULAW_BIAS;
  return code & 0x80 ? -magnitude : magnitude;
}

function compressMulaw(value: number): number {
  const magnitude = Math.min(Math.abs(value), MULAW_CLIP) + MULAW_BIAS;
  const segment = 24 - Math.clz32(magnitude);
  return ~((value < 0 ? 0x80 : 0) | (segment << 4) | ((magnitude >> (segment + 3)) & 0x0f)) & 0xff;
}

function expandAlaw(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const step = ((code & 0x0f) << 4) + 8;
  const magnitude = segment === 0 ? step : (step + 0x100) << (segment - 1);
  return code & 0x80 ? magnitude : -magnitude;
}

function compressAlaw(value: number): number {
  const magnitude = value < 0 ? ~value : value;
  const segment = Math.max(0, 24 - Math.clz32(magnitude));
  const step = (magnitude >> (Math.max(1, segment) + 3)) & 0x0f;
  return ((value < 0 ? 0 : 0x80) | (segment << 4) | step) ^ 0x55;
}

function decoderOf(expand: (byte: number) => number): (bytes: Uint8Array) => Float32Array {
  const table = Float32Array.from({ length: 256 }, (_, byte) => expand(byte) / 32_768);
  return (bytes) => new Float32Array(bytes).map((byte) => table[byte] as number);
}

function encoderOf(compress: (value: number) => number): (samples: Float32Array) => Buffer<ArrayBuffer> {
  return (samples) => {
    const bytes = Buffer.alloc(samples.length);
    for (let index = 0; index < bytes.length; index++)
      bytes[index] = compress(toInt16(samples[index] as number));
    return bytes;
  };
}

export const fromMulaw = decoderOf(expandMulaw);
export const fromAlaw = decoderOf(expandAlaw);
export const toMulaw = encoderOf(compressMulaw);
export const toAlaw = encoderOf(compressAlaw);
