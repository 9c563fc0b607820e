import { createEncoder } from '../../audio/encode.ts';
import type { Pcm } from '../../audio/pcm.ts';
import { TablereadError } from '../../runtime/errors.ts';
import { decodeBase64 } from '../game-client/frames.ts';
import { decodeRecording } from '../game-client/recording.ts';
import type { AudioFormat } from './messages.ts';

const INPUT_RATE = 48_000;

const OUTPUT_FORMATS = {
  pcm_22050: { format: 'pcm', sampleRate: 22_050 },
  mp3_44100_32: { format: 'mp3', sampleRate: 44_100, bitRate: 32_000 },
} as const;

/**
 * The bytes in an audio message: base64, or a byte array in any shape that JSON gives one.
 * Undefined when they are to follow as a binary frame.
 */
export function inlineBytes(data: unknown): Uint8Array | undefined {
  if (data === undefined || data === null) return undefined;
  if (typeof data === 'string') return decodeBase64(data, 'data');
  const list = typeof data === 'object' && 'data' in data ? data.data : data;
  const values = typeof list === 'object' && list !== null ? Object.values(list) : [];
  if (values.length > 0 && values.every(isByte)) return Uint8Array.from(values);
  throw new TablereadError('invalid_value', 'data: expected base64 or a list of bytes.', { param: 'data' });
}

export function decodeInput(bytes: Uint8Array, encoding: string | undefined): Promise<Pcm | undefined> {
  // Broken WebM must be reported, not heard as noise.
  return decodeRecording(bytes, encoding?.toLowerCase().includes('webm') ? undefined : INPUT_RATE);
}

/** A whole reply, as one file. */
export async function encodeReply(parts: readonly Pcm[], format: AudioFormat): Promise<Uint8Array> {
  const encoder = createEncoder(OUTPUT_FORMATS[format]);
  try {
    const encoded: Uint8Array[] = [];
    for (const part of parts) encoded.push(await encoder.push(part));
    return Buffer.concat([...encoded, await encoder.end()]);
  } finally {
    encoder.close();
  }
}

function isByte(value: unknown): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= 255;
}
