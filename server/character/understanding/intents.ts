import type { Intent } from '../../schema/goals/goals.ts';
import type { Embeddings } from './meaning/embeddings.ts';
import { indexPhrases, type Line, type RankOptions, roundScore } from './meaning/phrase-index.ts';

export const DEFAULT_INTENT_THRESHOLD = 0.45;

export interface Candidate {
  intent: string;
  score: number;
  /** The closest training phrase. */
  phrase?: string;
  /** Why the score was cut. It completes "The line …". */
  conflict?: string;
}

export interface IntentIndex {
  /** The leading intents, best first. `heldOut` leaves one training phrase out, and `without` whole intents. */
  rank(line: Line, options?: { heldOut?: RankOptions['heldOut']; without?: readonly string[] }): Candidate[];
}

/** A name such as `ask_for_room` says what the intent means as well as a phrase does. */
function nameAsPhrase({ name, training_phrases }: Intent): string[] {
  const words = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').match(/\p{L}+/gu) ?? [];
  const telling = words.filter((word) => !/^intents?$/i.test(word));
  return training_phrases.length > 0 && telling.some((word) => word.length > 1) ? [telling.join(' ')] : [];
}

export async function indexIntents(intents: readonly Intent[], embeddings: Embeddings): Promise<IntentIndex> {
  const index = await indexPhrases(
    intents.map((intent) => [...intent.training_phrases, ...nameAsPhrase(intent)]),
    embeddings,
  );
  return {
    rank: (line, { heldOut, without = [] } = {}) =>
      index
        .rank(line, { heldOut, without: (group) => without.includes(intents[group]?.name ?? '') })
        .map(({ group, score, nearest, conflict }) => {
          const { name, training_phrases } = intents[group] as Intent;
          const phrase = nearest.map((place) => training_phrases[place]).find(Boolean);
          return { intent: name, score: roundScore(score), phrase, conflict };
        }),
  };
}

export function chooseIntent([best]: readonly Candidate[], threshold: number): string | null {
  return best && best.score >= threshold ? best.intent : null;
}
