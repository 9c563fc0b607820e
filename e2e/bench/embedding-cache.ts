import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Embedder } from '../../server/providers/embed/embedder.ts';

/** Keeps an embedder's vectors in the system's temporary folder, so that a second run takes seconds. */
export function withDiskCache(embedder: Embedder): Embedder {
  const path = join(tmpdir(), `tableread-vectors-${embedder.name.replace(/\W/g, '-')}.jsonl`);
  const rows = existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
  const vectors = new Map<string, Float32Array>(
    rows.map((row) => {
      const [text, base64] = JSON.parse(row);
      return [text, new Float32Array(Uint8Array.from(Buffer.from(base64, 'base64')).buffer)];
    }),
  );
  return {
    ...embedder,
    async embed(texts, options) {
      const missing = [...new Set(texts.filter((text) => !vectors.has(text)))];
      for (const [i, vector] of (missing.length > 0
        ? await embedder.embed(missing, options)
        : []
      ).entries()) {
        vectors.set(missing[i] as string, vector);
        const base64 = Buffer.from(vector.buffer, vector.byteOffset, vector.byteLength).toString('base64');
        appendFileSync(path, `${JSON.stringify([missing[i], base64])}\n`);
      }
      return texts.map((text) => vectors.get(text) as Float32Array);
    },
  };
}
