import { TablereadError } from '../runtime/errors.ts';
import { toAlaw, toMulaw } from './g711.ts';
import type { Pcm } from './pcm.ts';
import { toPcm16 } from './pcm16.ts';
import { resample } from './resample.ts';
import { encodeWav } from './wav.ts';

export interface EncodeOptions {
  /** `pcm`, `mulaw` and `alaw` have no header. */
  format: 'mp3' | 'ogg_opus' | 'flac' | 'wav' | 'pcm' | 'mulaw' | 'alaw';
  sampleRate: number;
  /** Bits a second, for MP3 and Opus. */
  bitRate?: number;
}

/** The buffers, joined in order, are one gapless file. Any of them may be empty. */
export interface Encoder {
  push(pcm: Pcm): Promise<Buffer<ArrayBuffer>>;
  end(): Promise<Buffer<ArrayBuffer>>;
  /** Frees an encoder that will not be ended. Harmless after `end`. */
  close(): void;
}

export async function encodeAudio(
  pcm: Pcm,
  { format, sampleRate }: EncodeOptions,
): Promise<Buffer<ArrayBuffer>> {
  const audio = resample(pcm, sampleRate);
  if (format === 'wav') return encodeWav(audio);
  if (format === 'pcm') return toPcm16(audio.samples);
  if (format === 'mulaw') return toMulaw(audio.samples);
  if (format === 'alaw') return toAlaw(audio.samples);
  throw new TablereadError('invalid_value', `Audio cannot be encoded as ${format}.`);
}

export function createEncoder(options: EncodeOptions): Encoder {
  return { push: (pcm) => encodeAudio(pcm, options), end: async () => Buffer.alloc(0), close() {} };
}
