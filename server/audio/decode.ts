import { TablereadError } from '../runtime/errors.ts';
import type { Pcm } from './pcm.ts';
import { fromPcm16 } from './pcm16.ts';
import { createWavStreamReader, isWav } from './wav.ts';

export interface DecodeOptions {
  /** Bytes in no known container are read as 16-bit mono PCM at this rate. Without it they are refused. */
  rawSampleRate?: number;
  signal?: AbortSignal;
}

/** Finds the format from the bytes, and gives mono audio at the file's own rate. */
export async function decodeAudio(bytes: Uint8Array, { rawSampleRate }: DecodeOptions = {}): Promise<Pcm> {
  const wav = isWav(bytes) ? createWavStreamReader().push(bytes) : undefined;
  if (wav) return wav;
  if (rawSampleRate) return { samples: fromPcm16(bytes), sampleRate: rawSampleRate };
  throw new TablereadError('invalid_audio', 'The audio is in no known format.');
}
