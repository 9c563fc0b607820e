import { createRequire } from 'node:module';
import { fromPcm16, toPcm16 } from '../../../audio/pcm16.ts';

const VOIP_APPLICATION = 2048;
const MAX_PACKET_BYTES = 3828;
/** 120 ms at 48 kHz. The library keeps each byte of a sample in a 16-bit cell. */
const MAX_PCM_CELLS = 5760 * 2;

interface Library {
  OpusScriptHandler: {
    new (rate: number, channels: number, application: number): Handler;
    destroy_handler(handler: Handler): void;
  };
  HEAPU8: Uint8Array;
  HEAPU16: Uint16Array;
  _malloc(bytes: number): number;
}

interface Handler {
  _encode(pcmAt: number, pcmBytes: number, packetAt: number, samples: number): number;
  _decode(packetAt: number, packetBytes: number, pcmAt: number): number;
}

export interface OpusCodec {
  /** Takes 20 ms. */
  encode(samples: Float32Array): Buffer;
  /** Undefined for a packet that is not Opus. */
  decode(packet: Uint8Array): Float32Array | undefined;
  close(): void;
}

let shared: { library: Library; pcmAt: number; packetAt: number } | undefined;

/**
 * The package's own wrapper is bypassed: it writes PCM at twice the address that it allocated,
 * and keeps views that die when the heap grows, so calls at the same time would corrupt each other.
 */
function load(): NonNullable<typeof shared> {
  const library: Library = createRequire(import.meta.url)('opusscript/build/opusscript_native_wasm.js')();
  return { library, pcmAt: library._malloc(MAX_PCM_CELLS * 2), packetAt: library._malloc(MAX_PACKET_BYTES) };
}

/** Mono. It decodes any Opus stream to this rate. */
export function createOpusCodec(sampleRate: 16_000 | 24_000): OpusCodec {
  shared ??= load();
  const { library, pcmAt, packetAt } = shared;
  const handler = new library.OpusScriptHandler(sampleRate, 1, VOIP_APPLICATION);
  return {
    encode(samples) {
      library.HEAPU16.set(toPcm16(samples), pcmAt / 2);
      const length = handler._encode(pcmAt, samples.length * 2, packetAt, samples.length);
      if (length < 0) throw new Error(`Opus encoding failed with ${length}`);
      return Buffer.from(library.HEAPU8.subarray(packetAt, packetAt + length));
    },
    decode(packet) {
      if (packet.length === 0 || packet.length > MAX_PACKET_BYTES) return undefined;
      library.HEAPU8.set(packet, packetAt);
      const count = handler._decode(packetAt, packet.length, pcmAt);
      if (count < 0) return undefined;
      return fromPcm16(new Uint8Array(library.HEAPU16.subarray(pcmAt / 2, pcmAt / 2 + count * 2)));
    },
    close: () => library.OpusScriptHandler.destroy_handler(handler),
  };
}
