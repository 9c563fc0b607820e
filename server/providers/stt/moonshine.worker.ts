import { createRequire } from 'node:module';
import { SPEECH_RATE } from '../../audio/pcm.ts';
import { serveJobs } from '../../runtime/worker-child.ts';
import { ensureModelFiles, MODEL_FILES } from '../built-in/model-files.ts';

export type MoonshineJobs = { recognise(samples: Float32Array): string };

interface Stream {
  acceptWaveform(audio: { samples: Float32Array; sampleRate: number }): void;
}

/** The part of sherpa-onnx-node, which ships no types, that is used here. */
interface Sherpa {
  OfflineRecognizer: new (
    config: object,
  ) => {
    createStream(): Stream;
    decode(stream: Stream): void;
    getResult(stream: Stream): { text: string };
  };
}

serveJobs(async (): Promise<MoonshineJobs> => {
  await ensureModelFiles();
  const { OfflineRecognizer }: Sherpa = createRequire(import.meta.url)('sherpa-onnx-node');
  const recogniser = new OfflineRecognizer({
    modelConfig: {
      moonshine: { encoder: MODEL_FILES.moonshineEncoder, mergedDecoder: MODEL_FILES.moonshineDecoder },
      tokens: MODEL_FILES.moonshineTokens,
      numThreads: 1,
    },
  });
  function recognise(samples: Float32Array): string {
    const stream = recogniser.createStream();
    stream.acceptWaveform({ samples: samples.slice(), sampleRate: SPEECH_RATE });
    recogniser.decode(stream);
    return recogniser.getResult(stream).text.trim();
  }
  recognise(new Float32Array(SPEECH_RATE));
  return { recognise };
});
