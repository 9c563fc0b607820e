import type { Character } from '../../schema/character/character.ts';
import { plainLine } from '../text/words.ts';
import type { Embeddings } from './meaning/embeddings.ts';
import { indexPhrases, type Line, roundScore } from './meaning/phrase-index.ts';

/** Examples that answer the same line are one example with several replies. */
export interface ExampleGroup {
  player: string;
  wordings: string[];
  replies: string[];
}

export interface ExampleHit extends ExampleGroup {
  score: number;
  /** The wording that came closest. */
  wording: string;
}

export function groupExamples(examples: Character['examples']): ExampleGroup[] {
  const groups = new Map<string, ExampleGroup>();
  for (const { player, also = [], reply } of examples) {
    const group = groups.get(plainLine(player)) ?? { player, wordings: [player], replies: [] };
    group.wordings.push(...also);
    group.replies.push(reply);
    groups.set(plainLine(player), group);
  }
  return [...groups.values()];
}

export async function indexExamples(
  groups: readonly ExampleGroup[],
  embeddings: Embeddings,
): Promise<(line: Line) => ExampleHit[]> {
  const index = await indexPhrases(
    groups.map((group) => group.wordings),
    embeddings,
  );
  return (line) =>
    index.rank(line).map(({ group, score, nearest: [place = 0] }) => {
      const example = groups[group] as ExampleGroup;
      return { ...example, score: roundScore(score), wording: example.wordings[place] ?? example.player };
    });
}
