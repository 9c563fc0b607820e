export const MAX_TOKENS = 128;

/** The vocabulary opens with the unknown token, and five that no text contains. */
const UNKNOWN = { id: 0, score: 0 };
const RESERVED = 6;

/** Each piece with its log-probability, which the published file lacks for a few. */
export type Vocabulary = readonly (readonly [piece: string, score: number | null])[];

interface Path {
  score: number;
  id: number;
  before?: Path;
}

/** SentencePiece's unigram method: the likeliest way to cut a text into known pieces. */
export function createTokenizer(vocabulary: Vocabulary): (text: string) => number[] {
  const pieces = new Map(
    vocabulary.map(([piece, score], id) => [piece, { id, score: score ?? 0 }] as const).slice(RESERVED),
  );
  const longest = Math.max(...Array.from(pieces.keys(), ({ length }) => length));

  return (text) => {
    const letters = [...` ${text.normalize('NFKC')}`.replaceAll(' ', '▁')];
    const best: Path[] = [UNKNOWN];
    for (const start of letters.keys()) {
      const before = best[start] as Path;
      let run = '';
      for (const [extra, letter] of letters.slice(start, start + longest).entries()) {
        run += letter;
        const piece = pieces.get(run) ?? (extra === 0 ? UNKNOWN : undefined);
        const end = start + extra + 1;
        if (piece && before.score + piece.score >= (best[end]?.score ?? Number.NEGATIVE_INFINITY))
          best[end] = { id: piece.id, score: before.score + piece.score, before };
      }
    }
    const ids: number[] = [];
    for (let path = best.at(-1); path?.before; path = path.before)
      if (path.id !== UNKNOWN.id || ids.at(-1) !== UNKNOWN.id) ids.push(path.id);
    return ids.reverse().slice(0, MAX_TOKENS);
  };
}
