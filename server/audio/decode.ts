import { setImmediate } from 'node:timers/promises';
import { TablereadError } from '../runtime/errors.ts';
import { createWorker, workerEntry } from '../runtime/worker.ts';
import type { DecodeJobs } from './decode.worker.ts';
import { checkDecodedLength } from './decoded-length.ts';
import { concatSamples, type Pcm, SPEECH_RATE } from './pcm.ts';
import { fromPcm16 } from './pcm16.ts';
import { checkSampleRate } from './resample.ts';
import { sniffAudio } from './sniff.ts';
import { createWavStreamReader } from './wav.ts';
import { mixInterleaved } from './wav-format.ts';

export interface DecodeOptions {
  /** Bytes in no known container are read as 16-bit PCM at this rate. Without it they are refused. */
  rawSampleRate?: number;
  rawChannels?: number;
  /** Stops soon after this much audio, however long the file is. */
  firstSeconds?: number;
  signal?: AbortSignal;
}

const WAV_SLICE_BYTES = 256 * 1024;
const SUPPORTED = 'Use WAV, MP3, FLAC, Ogg Opus, Ogg Vorbis or WebM with Opus.';

/** Started by the first compressed file. It is apart from the encoder, which a bad file must not take down. */
const decoder = createWorker<DecodeJobs>({
  name: 'audio decoder',
  entry: workerEntry('./decode.worker', import.meta.url),
  maxQueued: 64,
  hungMs: 30_000,
  idleMs: 10 * 60_000,
});

async function decodeWav(bytes: Uint8Array, firstSeconds: number): Promise<Pcm> {
  const reader = createWavStreamReader();
  const parts: Float32Array[] = [];
  let sampleRate: number | undefined;
  let length = 0;
  for (let start = 0; start < bytes.length; start += WAV_SLICE_BYTES) {
    if (start > 0) await setImmediate();
    const part = reader.push(bytes.subarray(start, start + WAV_SLICE_BYTES));
    if (!part) continue;
    sampleRate = part.sampleRate;
    length += part.samples.length;
    checkDecodedLength(length, sampleRate);
    parts.push(part.samples);
    if (length >= firstSeconds * sampleRate) break;
  }
  reader.end();
  return { samples: concatSamples(parts), sampleRate: sampleRate ?? SPEECH_RATE };
}

/** Finds the format from the bytes, and gives mono audio at the file's own rate. A file that is cut off is read as far as it goes. */
export async function decodeAudio(bytes: Uint8Array, options: DecodeOptions = {}): Promise<Pcm> {
  const { rawSampleRate, rawChannels = 1, firstSeconds = Number.POSITIVE_INFINITY, signal } = options;
  const format = sniffAudio(bytes);
  if (format === 'wav') return decodeWav(bytes, firstSeconds);
  if (typeof format === 'string') return decoder.run('decode', { format, bytes, firstSeconds }, { signal });
  if (format)
    throw new TablereadError(
      'invalid_audio',
      `The audio is ${format.other}, which is not supported. ${SUPPORTED}`,
    );
  if (rawSampleRate === undefined) {
    const cause = bytes.length === 0 ? 'is empty' : 'does not start with the header of a known format';
    throw new TablereadError('invalid_audio', `The audio ${cause}. ${SUPPORTED}`);
  }
  checkSampleRate(rawSampleRate);
  checkDecodedLength(Math.floor(bytes.length / 2 / rawChannels), rawSampleRate);
  return { samples: mixInterleaved(fromPcm16(bytes), rawChannels), sampleRate: rawSampleRate };
}
