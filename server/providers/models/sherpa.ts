import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { Readable } from 'node:stream';
import type { Pcm } from '../../audio/pcm.ts';

export interface SherpaVoice {
  numSpeakers: number;
  sampleRate: number;
  generateAsync(request: {
    text: string;
    generationConfig: object;
    enableExternalBuffer: boolean;
    onProgress(chunk: { samples: Float32Array }): boolean;
  }): Promise<Pcm>;
}

interface SherpaStream {
  acceptWaveform(audio: Pcm): void;
}

/** The part of sherpa-onnx-node, which ships no types, that local models use. */
interface Sherpa {
  OfflineTts: new (config: object) => SherpaVoice;
  OfflineRecognizer: new (
    config: object,
  ) => {
    createStream(): SherpaStream;
    decode(stream: SherpaStream): void;
    getResult(stream: SherpaStream): { text: string };
  };
}

/** Leaves cores for the other engines of a turn. */
export const SHERPA_THREADS = Math.max(1, Math.min(4, Math.floor(availableParallelism() / 2)));

/** Only for a worker: on a bad model file, sherpa-onnx ends the process. */
export function loadSherpa(): Sherpa {
  return createRequire(import.meta.url)('sherpa-onnx-node');
}

/** Gives the audio as it is made. It returns only once the engine has stopped, so the next job finds it free. */
export async function* generateSpeech(
  voice: SherpaVoice,
  text: string,
  config: object,
  signal?: AbortSignal,
): AsyncGenerator<Pcm> {
  const chunks = new Readable({ objectMode: true, read() {} });
  let givenSamples = 0;
  let ended = false;
  const whole = voice.generateAsync({
    text,
    // Any other scale shortens the pauses of the whole, which then differs from the sum of its chunks.
    generationConfig: { ...config, silenceScale: 1 },
    enableExternalBuffer: false,
    onProgress({ samples }) {
      if (!ended) chunks.push(samples.slice());
      return !signal?.aborted;
    },
  });
  const stopped = whole
    .catch(() => {})
    .then(() => {
      ended = true;
      chunks.push(null);
    });
  try {
    for await (const samples of chunks) {
      givenSamples += samples.length;
      yield { samples, sampleRate: voice.sampleRate };
    }
    const rest = (await whole).samples.slice(givenSamples);
    if (rest.length > 0) yield { samples: rest, sampleRate: voice.sampleRate };
  } finally {
    await stopped;
  }
}
