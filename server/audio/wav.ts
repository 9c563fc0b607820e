import { concatSamples, type Pcm } from './pcm.ts';
import { toPcm16 } from './pcm16.ts';
import { invalidWav, parseWavFormat, type WavFormat } from './wav-format.ts';

export const WAV_HEADER_BYTES = 44;
const UNKNOWN_SIZE = 0xffff_ffff;
const MAX_FORMAT_BYTES = 1024;

/** What goes in front of 16-bit mono samples. Without `dataBytes`, it opens a stream of unknown length. */
export function wavHeader(sampleRate: number, dataBytes?: number): Buffer<ArrayBuffer> {
  const header = Buffer.alloc(WAV_HEADER_BYTES);
  header.write('RIFF', 0);
  header.writeUInt32LE(dataBytes === undefined ? UNKNOWN_SIZE : dataBytes + 36, 4);
  header.write('WAVEfmt ', 8);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(1, 20);
  header.writeUInt16LE(1, 22);
  header.writeUInt32LE(sampleRate, 24);
  header.writeUInt32LE(sampleRate * 2, 28);
  header.writeUInt16LE(2, 32);
  header.writeUInt16LE(16, 34);
  header.write('data', 36);
  header.writeUInt32LE(dataBytes ?? UNKNOWN_SIZE, 40);
  return header;
}

export function encodeWav({ samples, sampleRate }: Pcm): Buffer<ArrayBuffer> {
  return Buffer.concat([wavHeader(sampleRate, samples.length * 2), toPcm16(samples)]);
}

export function isWav(bytes: Uint8Array): boolean {
  return /^(RIFF|RF64).{4}WAVE/s.test(Buffer.from(bytes.subarray(0, 12)).toString('latin1'));
}

export interface WavStreamReader {
  /** Returns the mono samples that these bytes complete, if any. */
  push(bytes: Uint8Array): Pcm | undefined;
  /** Throws if the stream stopped before its audio began. */
  end(): void;
}

/** Reads a WAV file, or several back to back, cut at any byte. */
export function createWavStreamReader(): WavStreamReader {
  let pending: Buffer = Buffer.alloc(0);
  let format: WavFormat | undefined;
  let state: 'start' | 'chunks' | 'audio' | 'trailer' = 'start';
  let skipBytes = 0;
  let dataBytes = 0;

  function take(count: number): Buffer {
    const taken = pending.subarray(0, count);
    pending = pending.subarray(count);
    return taken;
  }

  /** Returns false when it needs more bytes. */
  function readHeader(): boolean {
    skipBytes -= take(skipBytes).length;
    if (pending.length < (state === 'start' ? 12 : 8)) return false;
    if (state === 'start' && !isWav(pending)) throw invalidWav('it does not start with a RIFF/WAVE header');
    const id = pending.toString('latin1', 0, 4);
    let size = pending.readUInt32LE(4);
    if (id === 'RIFF' || id === 'RF64') {
      skipBytes = 12;
      state = 'chunks';
    } else if (id === 'data' && state === 'chunks') {
      if (!format) throw invalidWav('its audio comes before any format chunk');
      take(8);
      // Recorders that cannot seek back leave the size at zero or at its maximum.
      dataBytes = size === 0 || size === UNKNOWN_SIZE ? Number.POSITIVE_INFINITY : size;
      state = 'audio';
    } else {
      if (id === 'fmt ' && state === 'chunks') {
        if (size > MAX_FORMAT_BYTES) throw invalidWav(`its format chunk claims ${size} bytes`);
        if (pending.length < 8 + size) return false;
        format = parseWavFormat(pending.subarray(8, 8 + size));
        // Some writers claim the 18-byte form of this chunk and write the 16-byte one.
        if (size === 18 && pending.toString('latin1', 24, 26) === 'da') size = 16;
      }
      skipBytes = 8 + size + (size % 2);
    }
    return true;
  }

  function readFrames({ frameBytes, toMono }: WavFormat): Float32Array {
    const available = Math.min(pending.length, dataBytes);
    const frames = take(available - (available % frameBytes));
    dataBytes -= frames.length;
    if (dataBytes < frameBytes) {
      skipBytes = dataBytes;
      state = 'trailer';
    }
    return toMono(frames);
  }

  return {
    push(bytes) {
      pending = Buffer.concat([pending, bytes]);
      const parts: Float32Array[] = [];
      for (;;) {
        if (state === 'audio' && format) {
          parts.push(readFrames(format));
          if (dataBytes >= format.frameBytes) break;
        } else if (!readHeader()) break;
      }
      const samples = parts.length === 1 ? (parts[0] as Float32Array) : concatSamples(parts);
      return format && samples.length > 0 ? { samples, sampleRate: format.sampleRate } : undefined;
    },
    end() {
      if (state === 'start' || state === 'chunks') throw invalidWav('it ends before its audio begins');
    },
  };
}
