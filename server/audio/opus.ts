import { createRequire } from 'node:module';
import { toPcm16 } from './pcm16.ts';

export const OPUS_RATES = [8_000, 12_000, 16_000, 24_000, 48_000];

/** Mono Opus packets. `close` frees native memory, and is harmless twice. */
export interface OpusCodec {
  /** Takes one frame of 10, 20, 40 or 60 ms. */
  encode(frame: Float32Array): Buffer;
  close(): void;
}

interface Handler {
  _encode(input: number, byteCount: number, output: number, frameSize: number): number;
  _encoder_ctl(request: number, value: number): number;
}

interface Libopus {
  OpusScriptHandler: (new (
    rate: number,
    channels: number,
    application: number,
  ) => Handler) & {
    destroy_handler(handler: Handler): void;
  };
  HEAPU8: Uint8Array;
  HEAPU16: Uint16Array;
  _malloc(bytes: number): number;
}

const APPLICATION_AUDIO = 2049;
const SET_BITRATE = 4002;
const MAX_FRAME_SAMPLES = 2_880;
const MAX_PACKET_BYTES = 3 * 1_276;

let shared: { libopus: Libopus; input: number; output: number } | undefined;

/** opusscript's own wrapper writes at twice the address it allocated, so two of its encoders corrupt each other. */
function loadLibopus(): NonNullable<typeof shared> {
  const libopus: Libopus = createRequire(import.meta.url)('opusscript/build/opusscript_native_wasm.js')();
  return {
    libopus,
    input: libopus._malloc(8 * MAX_FRAME_SAMPLES),
    output: libopus._malloc(MAX_PACKET_BYTES),
  };
}

export function createOpusCodec(sampleRate: number, bitRate: number): OpusCodec {
  shared ??= loadLibopus();
  const { libopus, input, output } = shared;
  let handler: Handler | undefined = new libopus.OpusScriptHandler(sampleRate, 1, APPLICATION_AUDIO);
  handler._encoder_ctl(SET_BITRATE, bitRate);
  return {
    encode(frame) {
      // The handler expects each byte in a 16-bit cell of its own.
      const bytes = toPcm16(frame);
      libopus.HEAPU16.set(bytes, input / 2);
      const length = handler?._encode(input, bytes.length, output, frame.length) ?? -1;
      if (length < 0) throw new Error(`Opus could not encode a frame: error ${length}.`);
      return Buffer.from(libopus.HEAPU8.subarray(output, output + length));
    },
    close() {
      if (handler) libopus.OpusScriptHandler.destroy_handler(handler);
      handler = undefined;
    },
  };
}
