/** Case and punctuation are dropped. Nothing else is forgiven: "2" for "two" is an error. */
export function wordsOf(text: string): string[] {
  return (
    text
      .toLowerCase()
      .replaceAll('’', "'")
      .match(/[\p{L}\p{N}]+(?:'\p{L}+)*/gu) ?? []
  );
}

/** Substitutions, insertions and deletions. */
export function countWordErrors(reference: string, heard: string): number {
  const words = wordsOf(heard);
  let row = Array.from({ length: words.length + 1 }, (_, count) => count);
  for (const expected of wordsOf(reference)) {
    const next = [(row[0] as number) + 1];
    for (const [at, word] of words.entries()) {
      const swap = (row[at] as number) + (word === expected ? 0 : 1);
      next.push(Math.min(swap, (row[at + 1] as number) + 1, (next[at] as number) + 1));
    }
    row = next;
  }
  return row.at(-1) as number;
}

/** Errors over all pairs, as a share of all reference words. */
export function wordErrorRate(pairs: readonly { text: string; heard: string }[]): number {
  const errors = pairs.reduce((sum, { text, heard }) => sum + countWordErrors(text, heard), 0);
  return errors / pairs.reduce((sum, { text }) => sum + wordsOf(text).length, 0);
}
