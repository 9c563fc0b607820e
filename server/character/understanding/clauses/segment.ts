import { wordsOf } from '../../text/words.ts';
import type { Verdict } from './judge.ts';

/** How much better than its best clause a whole line must match, to count as one request. */
const WHOLE_LEAD = 0.02;
/** Among many intents, a scrap of a sentence is like one or another, so a clause must pass the threshold by a margin. */
const MARGIN_PER_INTENT = 0.001;
const MAX_MARGIN = 0.06;
/** So few words beside a request or an answer are mostly a lead-in, such as "can you help", and need this much more. */
const SCRAP = { words: 4, margin: 0.13 };

/** Whether a clause is too slight to be a request of its own. */
export function isScrap({ text, score, entities, byContext }: Verdict, threshold: number): boolean {
  const bar = Math.min(1, threshold + SCRAP.margin);
  return !byContext && score < bar && entities.length === 0 && wordsOf(text).length <= SCRAP.words;
}

/**
 * Chooses between a line read whole and read in clauses. "Compare the sword and the shield" matches better than
 * either half does, so it is one request. Two requests each match better alone.
 */
export function chooseSegments(
  whole: Verdict,
  parts: Verdict[],
  threshold: number,
  intentCount: number,
): Verdict[] {
  const bar = Math.min(1, threshold + Math.min(MAX_MARGIN, MARGIN_PER_INTENT * intentCount));
  const clauses = parts.map((clause) => {
    const [intent] = clause.intents;
    if (!intent || clause.byContext || intent === whole.intents[0]) return clause;
    const isOutdone = parts.some(({ intents, score }) => intents.length > 0 && score > clause.score);
    const settled = isOutdone && isScrap(clause, threshold);
    return settled || clause.score < bar
      ? { ...clause, intents: [], settled, note: `It is too little like "${intent}" for a part of a line.` }
      : clause;
  });
  const holdsBetter = clauses.some(
    ({ intents, score }) => intents.length > 0 && score + WHOLE_LEAD > whole.score,
  );
  return holdsBetter || whole.intents.length === 0 ? clauses : [whole];
}
