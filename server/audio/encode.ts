import { setImmediate } from 'node:timers/promises';
import { createWorker, workerEntry } from '../runtime/worker.ts';
import { withResampling } from './codec.ts';
import type { CompressedOptions, EncodeJobs } from './encode.worker.ts';
import { setFlacLength } from './flac.ts';
import { toAlaw, toMulaw } from './g711.ts';
import type { Pcm } from './pcm.ts';
import { toPcm16 } from './pcm16.ts';
import { checkSampleRate } from './resample.ts';
import { WAV_HEADER_BYTES, wavHeader } from './wav.ts';

export interface EncodeOptions {
  /** `pcm`, `mulaw` and `alaw` have no header. */
  format: CompressedOptions['format'] | 'wav' | 'pcm' | 'mulaw' | 'alaw';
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

/** Encodes some audio, or without any, ends the stream. */
interface Backend {
  step(pcm?: Pcm): Promise<Uint8Array>;
  close?(): void;
}

/** Long audio goes in slices, so that other streams get their turn. */
const SLICE_SECONDS = 2;
const SAMPLE_WRITERS = { wav: toPcm16, pcm: toPcm16, mulaw: toMulaw, alaw: toAlaw };

/** Started by the first compressed stream. */
const worker = createWorker<EncodeJobs>({
  name: 'audio encoder',
  entry: workerEntry('./encode.worker', import.meta.url),
  maxQueued: 1024,
  idleMs: 30 * 60_000,
});
let streamCount = 0;

function compressedBackend(options: CompressedOptions): Backend {
  const id = ++streamCount;
  let state: 'new' | 'open' | 'ended' = 'new';
  return {
    step(pcm) {
      const open = state === 'new' ? options : undefined;
      state = pcm ? 'open' : 'ended';
      return worker.run('step', { id, open, pcm });
    },
    close() {
      if (state === 'open') worker.run('close', id).catch(() => {});
      state = 'ended';
    },
  };
}

function plainBackend(format: keyof typeof SAMPLE_WRITERS, sampleRate: number): Backend {
  const stream = withResampling({
    sampleRate,
    encode: SAMPLE_WRITERS[format],
    finish: () => new Uint8Array(0),
  });
  const header = format === 'wav' ? [wavHeader(sampleRate)] : [];
  return { step: async (pcm) => Buffer.concat([...header.splice(0), pcm ? stream.push(pcm) : stream.end()]) };
}

export function createEncoder({ format, sampleRate, bitRate }: EncodeOptions): Encoder {
  checkSampleRate(sampleRate);
  const backend =
    format === 'mp3' || format === 'ogg_opus' || format === 'flac'
      ? compressedBackend({ format, sampleRate, bitRate })
      : plainBackend(format, sampleRate);
  let last: Promise<unknown> = Promise.resolve();

  function inTurn<Result>(action: () => Result | Promise<Result>): Promise<Result> {
    const result = last.then(action);
    last = result.catch(() => {});
    return result;
  }

  async function push(pcm: Pcm): Promise<Buffer<ArrayBuffer>> {
    const slice = SLICE_SECONDS * pcm.sampleRate;
    const parts: Uint8Array[] = [];
    for (let start = 0; start < pcm.samples.length; start += slice) {
      if (start > 0) await setImmediate();
      parts.push(await backend.step({ ...pcm, samples: pcm.samples.subarray(start, start + slice) }));
    }
    return Buffer.concat(parts);
  }

  return {
    push: (pcm) => inTurn(() => push(pcm)),
    end: () => inTurn(async () => Buffer.from(await backend.step())),
    close: () => void inTurn(() => backend.close?.()),
  };
}

/** Unlike a stream, a whole file states its length. */
export async function encodeAudio(pcm: Pcm, options: EncodeOptions): Promise<Buffer<ArrayBuffer>> {
  const { format, sampleRate } = options;
  const encoder = createEncoder(options);
  try {
    const file = Buffer.concat([await encoder.push(pcm), await encoder.end()]);
    if (format === 'wav') file.set(wavHeader(sampleRate, file.length - WAV_HEADER_BYTES));
    if (format === 'flac')
      setFlacLength(file, sampleRate, Math.ceil((pcm.samples.length * sampleRate) / pcm.sampleRate));
    return file;
  } finally {
    encoder.close();
  }
}
