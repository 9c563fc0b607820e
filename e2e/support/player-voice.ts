import { concatSamples, type Pcm, SPEECH_RATE } from '../../server/audio/pcm.ts';
import { resample } from '../../server/audio/resample.ts';
import { createBuiltInEngines } from '../../server/providers/built-in/engines.ts';

const LEAD_IN_SAMPLES = SPEECH_RATE / 5;
const AUDIBLE = 0.01;

/** For a server in another process. Each clip opens with a moment of quiet, and ends on its last audible sample. */
export async function recordPlayerLines(lines: string[]): Promise<Pcm[]> {
  const engines = createBuiltInEngines();
  try {
    const clips: Pcm[] = [];
    for (const line of lines) {
      const parts: Float32Array[] = [new Float32Array(LEAD_IN_SAMPLES)];
      for await (const { audio } of engines.tts.speak(line, {
        voice: 'rms',
        signal: new AbortController().signal,
      })) {
        parts.push(resample(audio, SPEECH_RATE).samples);
      }
      const samples = concatSamples(parts);
      const end = samples.findLastIndex((sample) => Math.abs(sample) > AUDIBLE) + 1;
      clips.push({ samples: samples.slice(0, end), sampleRate: SPEECH_RATE });
    }
    return clips;
  } finally {
    await engines.close();
  }
}
