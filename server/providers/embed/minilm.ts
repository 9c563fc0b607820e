import type { Worker } from '../../runtime/worker.ts';
import type { Embedder } from './embedder.ts';
import type { MiniLmJobs } from './minilm.worker.ts';

/** The model reads 128 tokens at most, which is fewer characters than this. */
const MAX_TEXT_CHARS = 800;
/** About 20 ms of work: the longest that a turn's line waits behind a character being compiled. */
const BATCH_CHARS = 240;
const MIN_TEXT_COST_CHARS = 20;

const QUESTION =
  /^(?:(?:what|how|where|when|who|why|which)(?:'?s)?|is|are|am|was|were|do|does|did|can|could|will|would|should|may|has|have)\b/;

/** The model learnt from written sentences, and reads a bare line less well than one with its stop. It ignores case. */
function asSentence(text: string): string {
  if (!/^\p{Ll}/u.test(text) || /[.!?]$/.test(text)) return text;
  return text + (QUESTION.test(text) ? '?' : '.');
}

function* batchesOf(texts: readonly string[]): Generator<string[]> {
  let batch: string[] = [];
  let cost = 0;
  for (const whole of texts) {
    const text = asSentence(whole.slice(0, MAX_TEXT_CHARS));
    const textCost = Math.max(text.length, MIN_TEXT_COST_CHARS);
    if (batch.length > 0 && cost + textCost > BATCH_CHARS) {
      yield batch;
      batch = [];
      cost = 0;
    }
    batch.push(text);
    cost += textCost;
  }
  if (batch.length > 0) yield batch;
}

export function createMiniLmEmbedder(worker: Worker<MiniLmJobs>): Embedder {
  return {
    name: 'built-in/minilm',
    local: true,
    languages: ['en'],
    meaningShare: 0.9,
    async embed(texts, { signal, priority }) {
      signal.throwIfAborted();
      const vectors: Float32Array[] = [];
      for (const batch of batchesOf(texts)) {
        const results = await worker.run('embed', batch, { signal, priority });
        vectors.push(...results.map((vector) => vector.slice()));
      }
      return vectors;
    },
  };
}
