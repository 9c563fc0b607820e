import { LRUCache } from 'lru-cache';
import type { CallOptions } from '../../../providers/call.ts';
import type { Embedder } from '../../../providers/embed/embedder.ts';
import { TablereadError } from '../../../runtime/errors.ts';
import { plainLine } from '../../text/words.ts';

const MAX_PHRASE_BYTES = 64 * 2 ** 20;
const MAX_LINES = 2000;
const BATCH_SIZE = 64;

/** One embedder's vectors, remembered by text. */
export interface Embeddings extends Pick<Embedder, 'name' | 'meaningShare'> {
  /** Embeds a character's phrases. Calls share their work, so none can abort it. */
  phrases(texts: readonly string[], priority?: CallOptions['priority']): Promise<Float32Array[]>;
  /** Embeds a player's line. Lines have a cache of their own, so that a busy server does not push the phrases out. */
  line(text: string, options: CallOptions): Promise<Float32Array>;
  /** The same for several lines, in one call. */
  lines(texts: readonly string[], options: CallOptions): Promise<Float32Array[]>;
  /** False for a text in a script that the embedder does not know: it gives all such texts much the same vector. */
  canRead(text: string): boolean;
  /** Like `phrases`, but one that the embedder cannot read gets an empty vector. */
  readablePhrases(texts: readonly string[]): Promise<Float32Array[]>;
  /** Runs `embed` on the texts that the embedder can read. The others get an empty vector. */
  readable(
    texts: readonly string[],
    embed: (texts: string[]) => Promise<Float32Array[]>,
  ): Promise<Float32Array[]>;
}

function isMostlyLatin(text: string): boolean {
  if (/^\p{ASCII}*$/u.test(text)) return true;
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return 2 * count(/\p{sc=Latin}/gu) >= count(/\p{L}/gu);
}

function createEmbeddings(embedder: Embedder): Embeddings {
  const known = new LRUCache<string, Float32Array>({
    maxSize: MAX_PHRASE_BYTES,
    sizeCalculation: (vector, text) => vector.byteLength + text.length * 2 + 100,
  });
  const lines = new LRUCache<string, Float32Array>({ max: MAX_LINES });
  const pending = new Map<string, Promise<Float32Array>>();
  const keyOf = (text: string): string => plainLine(text) || '.';

  async function embed(texts: string[], options: CallOptions, keep = false): Promise<Float32Array[]> {
    const vectors = await (keep && embedder.embedAndKeep
      ? embedder.embedAndKeep(texts, options)
      : embedder.embed(texts, options));
    if (vectors.length === texts.length) return vectors;
    const message = `${embedder.name} gave ${vectors.length} vectors for ${texts.length} texts.`;
    throw new TablereadError('provider_error', message, { status: 502 });
  }

  function batch(keys: string[], priority: CallOptions['priority']): Promise<Float32Array[]> {
    const missing = [...new Set(keys.filter((key) => !known.has(key) && !pending.has(key)))];
    if (missing.length > 0) {
      const call = embed(missing, { signal: new AbortController().signal, priority }, true);
      for (const [i, key] of missing.entries()) {
        const remembered = call.then((vectors) => {
          known.set(key, vectors[i]);
          return vectors[i] as Float32Array;
        });
        pending.set(
          key,
          remembered.finally(() => pending.delete(key)),
        );
      }
    }
    return Promise.all(keys.map((key) => pending.get(key) ?? (known.get(key) as Float32Array)));
  }

  async function embedLines(
    texts: readonly string[],
    { signal, priority, note }: CallOptions,
  ): Promise<Float32Array[]> {
    const keys = texts.map(keyOf);
    const cached = keys.map((key) => known.get(key) ?? lines.get(key));
    const missing = [...new Set(keys.filter((_, i) => !cached[i]))];
    const made = missing.length > 0 ? await embed(missing, { signal, priority, note }) : [];
    for (const [i, key] of missing.entries()) lines.set(key, made[i]);
    return keys.map((key, i) => cached[i] ?? (made[missing.indexOf(key)] as Float32Array));
  }

  const knowsOnlyEnglish = embedder.languages?.every((language) => language === 'en') ?? false;
  const canRead = (text: string): boolean => !knowsOnlyEnglish || isMostlyLatin(text);

  const embeddings: Embeddings = {
    name: embedder.name,
    meaningShare: embedder.meaningShare,
    async phrases(texts, priority = 'later') {
      const vectors: Float32Array[] = [];
      for (let at = 0; at < texts.length; at += BATCH_SIZE)
        vectors.push(...(await batch(texts.slice(at, at + BATCH_SIZE).map(keyOf), priority)));
      return vectors;
    },
    line: async (text, options) => (await embedLines([text], options))[0] as Float32Array,
    lines: embedLines,
    canRead,
    readablePhrases: (texts) => embeddings.readable(texts, embeddings.phrases),
    async readable(texts, embedSome) {
      const vectors = (await embedSome(texts.filter(canRead))).values();
      return texts.map((text) =>
        canRead(text) ? (vectors.next().value as Float32Array) : new Float32Array(),
      );
    },
  };
  return embeddings;
}

const byEmbedder = new WeakMap<Embedder, Embeddings>();

export function embeddingsOf(embedder: Embedder): Embeddings {
  const embeddings = byEmbedder.get(embedder) ?? createEmbeddings(embedder);
  byEmbedder.set(embedder, embeddings);
  return embeddings;
}
