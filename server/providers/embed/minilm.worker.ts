import { readFileSync } from 'node:fs';
import { Tokenizer } from '@huggingface/tokenizers';
import { keepMallocTrimmed } from '../../runtime/trim-malloc.ts';
import { serveJobs } from '../../runtime/worker-child.ts';
import { ensureModelFiles, MODEL_FILES } from '../built-in/model-files.ts';
import { integerRow, loadOnnxRuntime } from '../built-in/onnx-runtime.ts';

export type MiniLmJobs = { embed(texts: string[]): Float32Array[] };

const DIMENSIONS = 384;
/** The longest text that the model was trained on. */
const MAX_TOKENS = 128;
/**
 * The model leaves unrelated texts further apart than the thresholds in characters and in the code assume.
 * One more dimension, the same in every vector, raises each cosine by this share of its distance from 1.
 */
const SHARED_SIMILARITY = 0.1;

/** Mean pooling, to a vector of unit length. */
function pool(byToken: Float32Array): Float32Array {
  const total = new Float32Array(DIMENSIONS);
  for (let at = 0; at < byToken.length; at++)
    total[at % DIMENSIONS] = (total[at % DIMENSIONS] as number) + (byToken[at] as number);
  const scale = Math.sqrt(1 - SHARED_SIMILARITY) / Math.hypot(...total);
  return Float32Array.of(...total.map((value) => value * scale), Math.sqrt(SHARED_SIMILARITY));
}

async function load(): Promise<MiniLmJobs> {
  await ensureModelFiles();
  const run = loadOnnxRuntime()(MODEL_FILES.miniLm);
  const tokenizer = new Tokenizer(JSON.parse(readFileSync(MODEL_FILES.miniLmTokenizer, 'utf8')), {});

  // One text a run: the model quantises a batch as a whole, so a vector would depend on its neighbours.
  function embed(text: string): Float32Array {
    const { ids: all } = tokenizer.encode(text);
    const ids = all.toSpliced(MAX_TOKENS - 1, all.length - MAX_TOKENS);
    const data = new Float32Array(ids.length * DIMENSIONS);
    run(
      {
        input_ids: integerRow(ids),
        attention_mask: integerRow(ids.map(() => 1)),
        token_type_ids: integerRow(ids.map(() => 0)),
      },
      { last_hidden_state: { data, shape: [1, ids.length, DIMENSIONS] } },
    );
    return pool(data);
  }

  embed('Is anybody there?');
  return { embed: (texts) => texts.map(embed) };
}

serveJobs(load, { shortJobs: true, trim: keepMallocTrimmed() });
