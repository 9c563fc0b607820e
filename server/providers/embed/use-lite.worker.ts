import { readFileSync } from 'node:fs';
import { keepMallocTrimmed } from '../../runtime/trim-malloc.ts';
import { serveJobs } from '../../runtime/worker-child.ts';
import { ensureModelFiles, MODEL_FILES } from '../built-in/model-files.ts';
import { integerRow, loadOnnxRuntime } from '../built-in/onnx-runtime.ts';
import { createTokenizer } from './use-lite-tokens.ts';

export type UseLiteJobs = { embed(texts: string[]): Float32Array[] };

const DIMENSIONS = 512;

async function load(): Promise<UseLiteJobs> {
  await ensureModelFiles();
  const run = loadOnnxRuntime()(MODEL_FILES.useLite);
  const tokenize = createTokenizer(JSON.parse(readFileSync(MODEL_FILES.useLiteVocabulary, 'utf8')));

  function embed(text: string): Float32Array {
    const ids = tokenize(text.trim() || '.');
    const data = new Float32Array(DIMENSIONS);
    run(
      { tokens: integerRow(ids), positions: integerRow([...ids.keys()]) },
      { vector: { data, shape: [1, DIMENSIONS] } },
    );
    return data;
  }

  embed('Is anybody there?');
  return { embed: (texts) => texts.map(embed) };
}

serveJobs(load, { shortJobs: true, trim: keepMallocTrimmed() });
