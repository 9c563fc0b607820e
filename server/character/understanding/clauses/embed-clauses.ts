import type { CallOptions } from '../../../providers/call.ts';
import type { Clause } from '../../text/clauses.ts';
import type { Embeddings } from '../meaning/embeddings.ts';
import type { Line } from '../meaning/phrase-index.ts';

/** Embeds a line and its clauses in one call. */
export async function embedClauses(
  text: string,
  clauses: readonly Pick<Clause, 'text'>[],
  embeddings: Embeddings,
  options: CallOptions,
): Promise<{ whole: Line; parts: Line[] }> {
  const texts = [text, ...(clauses.length > 1 ? clauses.map((clause) => clause.text) : [])];
  const vectors = await embeddings.readable(texts, (readable) => embeddings.lines(readable, options));
  const [whole, ...parts] = texts.map((own, i) => ({ text: own, vector: vectors[i] as Float32Array }));
  return { whole: whole as Line, parts };
}
