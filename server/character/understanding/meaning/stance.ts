import { splitPieces } from '../../text/clauses.ts';
import { type Negation, negationsOf } from '../../text/negation.ts';
import { contentStems, findWords, isQuestion } from '../../text/words.ts';
import { areOpposed, type Sides, sidesOf } from './opposites.ts';
import type { Tone } from './tone.ts';

export const CONFLICT_FACTOR = 0.4;
/** A remark of no known tone can share all but one word with an insult, and that word decides. In doubt, it gives no offence. */
const TONELESS_FACTOR = 0.55;
/** "Where is the lamp?" is somewhat less than "light the lamp". */
const ENQUIRY_FACTOR = 0.9;

/** Asks about something, where "can you" and "will you" ask for it. */
const ENQUIRY = /^(?:where|who|when|what|which|how|is|are|was|were)(?:s|re)?$/;
const WANTS = /\b(?:need|want|looking|(?:id|would) like|please|(?:tell|give|show|get|help|let) me)\b/;
/** The speaker says what they do or have: "I will pay", "here is some cheese". */
const OFFERS = /^(?:i|ill|ive|im|we|here|heres|take|(?:can|may) i (?:pay|give|offer))\b/;
const HAS =
  /^(?:(?:i|we) (?:already )?(?:have|got|have got|found)|ive (?:already )?(?:got|found)) (?:already )?(?:an?|some|enough|my own) (\w+)|^(?:i|we|ive) (?:have )?already (.+)/;
/** Says what something is like: "your beer is fine". */
const REMARK =
  /^(?:youre|you (?:are|look|smell|seem)|(?:your|this|that|these|the|what an?) .*\b(?:is|are|was|tastes?|smells?|looks?)) /;
const SEEKS = /\b(?:an?|any|some) (\w+)/g;

/** What some phrases ask for and what they deny, as stems. */
export interface Stance {
  affirmed: Set<string>;
  /** Affirmed in a clause that holds no negation. */
  affirmedApart: Set<string>;
  denied: Set<string>;
  /** The first content word of each refusal: "light" in "don't light the lamp". */
  deniedHeads: Set<string>;
  negations: { kind: Negation['kind']; stems: string[] }[];
  /** "Job" in "I need a job", in "I have a job", and in "I can offer a job". */
  sought: Set<string>;
  held: Set<string>;
  offered: Set<string>;
  /** Whether any clause is a question or a wish. */
  asks: boolean;
  enquires: boolean;
  remarks: boolean;
  /** Opens with "you", as name-calling does, kind or not. */
  addresses: boolean;
  sides: Sides;
}

const stemsOf = (text = ''): string[] => contentStems(text.split(' ').filter(Boolean));

function addAll(set: Set<string>, stems: readonly string[]): void {
  for (const stem of stems) set.add(stem);
}

export function stanceOf(texts: readonly string[]): Stance {
  const stance: Stance = {
    affirmed: new Set(),
    affirmedApart: new Set(),
    denied: new Set(),
    deniedHeads: new Set(),
    negations: [],
    sought: new Set(),
    held: new Set(),
    offered: new Set(),
    asks: false,
    enquires: false,
    remarks: false,
    addresses: false,
    sides: [0, 0],
  };
  for (const { text, words } of texts.flatMap(splitPieces)) {
    const found = findWords(text);
    const negations = negationsOf(found);
    const inScope = new Set(negations.flatMap(({ scope }) => scope));
    const affirmed = contentStems(found.filter((word) => !inScope.has(word)).map((word) => word.text));
    addAll(stance.affirmed, affirmed);
    if (negations.length === 0) addAll(stance.affirmedApart, affirmed);
    for (const { kind, scope } of negations) {
      const stems = contentStems(scope.slice(1).map((word) => word.text));
      stance.negations.push({ kind, stems });
      addAll(stance.denied, stems);
      if (kind === 'refusal') addAll(stance.deniedHeads, stems.slice(0, 1));
    }

    const clause = words.join(' ');
    const asks = isQuestion(words) || (negations.length === 0 && WANTS.test(clause));
    const [, thing, deed] = HAS.exec(clause) ?? [];
    addAll(stance.held, stemsOf(thing ?? deed));
    if (asks) for (const [, noun] of clause.matchAll(SEEKS)) addAll(stance.sought, stemsOf(noun));
    if (OFFERS.test(clause) && !WANTS.test(clause)) addAll(stance.offered, affirmed);
    const [first, second] = sidesOf(words);
    stance.sides = [stance.sides[0] | first, stance.sides[1] | second];
    stance.asks ||= asks;
    stance.remarks ||= REMARK.test(clause);
    stance.addresses ||= words[0] === 'you';
    stance.enquires ||= ENQUIRY.test(words[0] ?? '');
  }
  return stance;
}

function denies(line: Stance, phrases: Stance): boolean {
  const theirs = (stem: string): boolean => phrases.affirmed.has(stem) && !phrases.denied.has(stem);
  const affirmsTheirs = [...line.affirmed].some(theirs);
  // "I don't want this song, skip it" still asks for something of theirs.
  if ([...line.affirmedApart].some(theirs)) return false;
  const theyDeny = phrases.negations.length > 0;
  return line.negations.some(({ kind, stems }) => {
    // "I have no gold" is no offer of gold, but "I have no bed" may well ask for one.
    if (kind === 'lack')
      return (
        stems.some((stem) => theirs(stem) && phrases.offered.has(stem)) ||
        !(phrases.asks || theyDeny || affirmsTheirs)
      );
    if (kind === 'exclusion') return !affirmsTheirs && stems.some(theirs);
    return theyDeny ? stems.slice(0, 1).some(theirs) : stems.some(theirs) || !affirmsTheirs;
  });
}

/** Why a line cannot mean what the phrases mean, however alike their words. It completes "The line …". */
function conflictOf(line: Stance, phrases: Stance): string | undefined {
  if (areOpposed(line.sides, phrases.sides)) return 'asks for the opposite';
  if (denies(line, phrases)) return 'denies it';
  if (line.asks) return undefined;
  if ([...line.held].some((stem) => phrases.sought.has(stem) && !phrases.held.has(stem)))
    return 'says that the player has it already';
  const refused = (stem: string): boolean => phrases.deniedHeads.has(stem) && !phrases.affirmed.has(stem);
  return line.negations.length === 0 && [...line.affirmed].some(refused)
    ? 'affirms what it denies'
    : undefined;
}

/** How far a line's stance and tone allow it to mean what some phrases mean, as a factor for its score. */
export function agreement(
  line: Stance & { tone: Tone },
  phrases: Stance & { tone: Tone },
): { factor: number; conflict?: string } {
  const judges = line.remarks && !line.asks;
  const tones = (judges || (line.addresses && !line.asks)) && phrases.remarks ? line.tone * phrases.tone : 0;
  if (tones < 0) return { factor: CONFLICT_FACTOR, conflict: 'has the opposite tone' };
  if (judges && line.tone !== 0 && phrases.asks && !phrases.remarks && phrases.tone === 0)
    return { factor: CONFLICT_FACTOR, conflict: 'only passes a remark' };
  // "You are not clever" insults as well as "you are stupid" does.
  const conflict = tones > 0 ? undefined : conflictOf(line, phrases);
  if (conflict) return { factor: CONFLICT_FACTOR, conflict };
  if (judges && phrases.remarks && phrases.tone !== 0 && line.tone === 0) return { factor: TONELESS_FACTOR };
  return { factor: line.enquires && !phrases.enquires ? ENQUIRY_FACTOR : 1 };
}
