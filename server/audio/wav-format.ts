import { TablereadError } from '../runtime/errors.ts';
import { fromAlaw, fromMulaw } from './g711.ts';
import { fromPcm16 } from './pcm16.ts';
import { checkSampleRate } from './resample.ts';

export interface WavFormat {
  sampleRate: number;
  /** Bytes of one sample of every channel. */
  frameBytes: number;
  /** Takes whole frames and mixes their channels down. */
  toMono(frames: Buffer): Float32Array;
}

const MAX_CHANNELS = 32;
const EXTENSIBLE = 0xfffe;

type SampleReader = (bytes: Buffer) => Float32Array;

function readerOf(width: number, read: (bytes: Buffer, offset: number) => number): SampleReader {
  return (bytes) => {
    const samples = new Float32Array(bytes.length / width);
    for (let index = 0; index < samples.length; index++) {
      samples[index] = Math.max(-1, Math.min(1, read(bytes, index * width) || 0));
    }
    return samples;
  };
}

/** By format tag and bits a sample. */
const READERS: Record<string, SampleReader> = {
  '1/8': readerOf(1, (bytes, at) => (bytes.readUInt8(at) - 128) / 128),
  '1/16': fromPcm16,
  '1/24': readerOf(3, (bytes, at) => bytes.readIntLE(at, 3) / 2 ** 23),
  '1/32': readerOf(4, (bytes, at) => bytes.readInt32LE(at) / 2 ** 31),
  '3/32': readerOf(4, (bytes, at) => bytes.readFloatLE(at)),
  '3/64': readerOf(8, (bytes, at) => bytes.readDoubleLE(at)),
  '6/8': fromAlaw,
  '7/8': fromMulaw,
};

export function invalidWav(cause: string): TablereadError {
  return new TablereadError('invalid_audio', `The WAV file cannot be read: ${cause}.`);
}

export function mixInterleaved(interleaved: Float32Array, channels: number): Float32Array {
  if (channels === 1) return interleaved;
  const mono = new Float32Array(Math.floor(interleaved.length / channels));
  for (let frame = 0; frame < mono.length; frame++) {
    let sum = 0;
    for (let channel = 0; channel < channels; channel++)
      sum += interleaved[frame * channels + channel] as number;
    mono[frame] = sum / channels;
  }
  return mono;
}

/** Reads the body of a `fmt ` chunk. */
export function parseWavFormat(chunk: Buffer): WavFormat {
  if (chunk.length < 16) throw invalidWav('its format chunk is cut short');
  const tag = chunk.readUInt16LE(chunk.readUInt16LE(0) === EXTENSIBLE && chunk.length >= 26 ? 24 : 0);
  const channels = chunk.readUInt16LE(2);
  const sampleRate = chunk.readUInt32LE(4);
  const bits = chunk.readUInt16LE(14);
  const read = READERS[`${tag}/${bits}`];
  if (!read) {
    throw invalidWav(`format ${tag} at ${bits} bits is not supported; save it as PCM, float, A-law or µ-law`);
  }
  if (channels < 1 || channels > MAX_CHANNELS) throw invalidWav(`it claims ${channels} channels`);
  checkSampleRate(sampleRate);
  return {
    sampleRate,
    frameBytes: (channels * bits) / 8,
    toMono: (frames) => mixInterleaved(read(frames), channels),
  };
}
