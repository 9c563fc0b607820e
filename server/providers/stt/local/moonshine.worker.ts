import { readFileSync } from 'node:fs';
import { createWavStreamReader } from '../../../audio/wav.ts';
import { keepMallocTrimmed } from '../../../runtime/trim-malloc.ts';
import { serveJobs } from '../../../runtime/worker-child.ts';
import { ensureModelFiles, MODEL_FILES } from '../../built-in/model-files.ts';
import type { Transcript } from '../stt.ts';
import { type Bias, createVocabularyCorrector } from '../vocabulary.ts';
import { loadMoonshine } from './moonshine-model.ts';
import { createRecogniser } from './moonshine-recogniser.ts';

export type MoonshineJobs = { recognise(speech: { samples: Float32Array; bias: Bias }): Transcript };

const linesOf = (path: string): string[] => readFileSync(path, 'utf8').trim().split('\n');

async function load(): Promise<MoonshineJobs> {
  await ensureModelFiles();
  const carrier = createWavStreamReader().push(readFileSync(MODEL_FILES.carrier))?.samples as Float32Array;
  const recognise = createRecogniser({
    encode: loadMoonshine({ encoder: MODEL_FILES.moonshineEncoder, decoder: MODEL_FILES.moonshineDecoder }),
    tokens: linesOf(MODEL_FILES.moonshineTokens).map((line) => atob(line.split(' ')[0] as string)),
    carrier,
  });
  const correct = createVocabularyCorrector(new Set(linesOf(MODEL_FILES.englishWords)));
  recognise(carrier, {});
  return {
    recognise({ samples, bias }) {
      const { text, closure } = recognise(samples, bias);
      return { text: correct(text, bias), closure };
    },
  };
}

serveJobs(load, { shortJobs: true, trim: keepMallocTrimmed() });
