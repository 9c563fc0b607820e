import { isQuestion, wordsOf } from '../../text/words.ts';
import type { Attention } from '../attention.ts';
import type { EntityMatch } from '../entities/map-entries.ts';
import { isOnly, type Slots } from '../entities/slots.ts';
import type { ExampleHit } from '../example-lines.ts';
import type { Candidate, IntentIndex } from '../intents.ts';
import { type Line, roundScore } from '../meaning/phrase-index.ts';
import { CONFLICT_FACTOR } from '../meaning/stance.ts';

/** At this score or above, an intent matches even when an example line is closer. */
export const SURE_INTENT_SCORE = 0.65;
/** An awaited intent may fall this far short of the threshold. */
const AWAITED_ALLOWANCE = 0.05;
/** An intent that is awaited, or whose rival cannot fire, wins from this far behind. */
const REACH = 0.2;

/** One clause, or a whole line, and what it asks for. */
export interface Verdict extends Line {
  /** None or one, except that an answer may go to the character's own intent and to the built-in one. */
  intents: string[];
  /** That of the first of `intents`, or else of the closest one. */
  score: number;
  candidates: Candidate[];
  examples: ExampleHit[];
  entities: EntityMatch[];
  note?: string;
  /** Its intent was chosen because it is awaited, or for an entity's value, and not by its score alone. */
  byContext?: boolean;
  /** It has been accounted for, as an answer or as part of one, and needs no reply of its own. */
  settled?: boolean;
}

/** Whether a clause asks something, even after a few other words: "yes please is breakfast included". */
export function isEnquiry({ text }: Verdict): boolean {
  const words = wordsOf(text);
  return (
    text.endsWith('?') ||
    words[0] === 'tell' ||
    words.slice(0, 4).some((_, at) => isQuestion(words.slice(at)))
  );
}

export interface JudgeSources {
  threshold: number;
  intents: IntentIndex;
  rankExamples(line: Line): ExampleHit[];
  /** The intent that an example's wording is surely a case of. */
  intentOfExample(wording: string): string | null;
  slots: Slots;
}

type Choice = Pick<Candidate, 'intent' | 'score'> & Pick<Verdict, 'note' | 'byContext'>;

/**
 * An example line that is closer than a doubtful intent shows that the player meant something else,
 * unless the example is itself a case of that intent.
 */
function yieldToExample(
  { threshold, intentOfExample }: JudgeSources,
  candidates: Candidate[],
  example: ExampleHit | undefined,
): Candidate[] {
  const [best] = candidates;
  if (
    !best ||
    !example ||
    best.score < threshold - AWAITED_ALLOWANCE ||
    best.score >= Math.min(SURE_INTENT_SCORE, example.score)
  )
    return candidates;
  if (intentOfExample(example.wording) === best.intent) return candidates;
  const lead = example.score - best.score;
  return candidates.map((candidate) => ({
    ...candidate,
    score: roundScore(Math.max(0, candidate.score - lead)),
  }));
}

function choose(
  { threshold, intents }: JudgeSources,
  line: Line,
  candidates: Candidate[],
  attention: Attention,
): Choice | undefined {
  const [best] = candidates;
  if (!best) return undefined;
  const awaited = candidates.find(({ intent }) => attention.awaitedIntents.includes(intent));
  if (awaited && awaited.score >= Math.max(threshold - AWAITED_ALLOWANCE, best.score - REACH))
    return awaited === best && best.score >= threshold
      ? best
      : { ...awaited, byContext: true, note: 'The open question waits for it.' };
  if (best.score < threshold) return undefined;
  if (!attention.blockedIntents.includes(best.intent)) return best;
  const [next] = intents.rank(line, { without: attention.blockedIntents });
  return next && next.score >= Math.max(threshold, best.score - REACH)
    ? { ...next, note: `"${best.intent}" was closest, but none of its goals can fire.` }
    : best;
}

/** "Just tea" orders tea, if the order is the one intent that takes a drink. */
function chooseByValue(
  { slots, threshold }: JudgeSources,
  { text }: Line,
  candidates: Candidate[],
  entities: EntityMatch[],
): Choice | undefined {
  const value = entities.find((match) => !match.denied && !match.bare && isOnly(text, match));
  if (!value || text.endsWith('?') || /^\d/.test(value.value)) return undefined;
  const [taker, rival] = candidates.filter(({ intent }) => slots.has(intent, value.entity));
  return taker && !rival
    ? {
        ...taker,
        score: Math.max(taker.score, threshold),
        byContext: true,
        note: `It only names a value of "${value.entity}", and this intent takes one.`,
      }
    : undefined;
}

export function judge(
  sources: JudgeSources,
  line: Line,
  entities: EntityMatch[],
  attention: Attention,
): Verdict {
  const examples = sources.rankExamples(line);
  const candidates = yieldToExample(sources, sources.intents.rank(line), examples[0]);
  const unmatched = {
    ...line,
    intents: [],
    score: candidates[0]?.score ?? 0,
    candidates,
    examples,
    entities,
  };
  const choice =
    choose(sources, line, candidates, attention) ?? chooseByValue(sources, line, candidates, entities);
  if (!choice) {
    const cut = candidates.find(
      ({ conflict, score }) => conflict && score >= sources.threshold * CONFLICT_FACTOR,
    );
    return { ...unmatched, note: cut && `It is like "${cut.intent}", but ${cut.conflict}.` };
  }
  const empty = sources.slots.misfilled(choice.intent, line.text, entities);
  if (empty)
    return {
      ...unmatched,
      note: `It is like "${choice.intent}", but names no "${empty}", which the reply needs.`,
    };
  const { intent, score, note, byContext } = choice;
  return { ...unmatched, intents: [intent], score, note, byContext };
}
