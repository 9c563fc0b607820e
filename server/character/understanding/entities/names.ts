import { type Piece, splitPieces } from '../../text/clauses.ts';
import { withDigits } from '../../text/numbers.ts';
import type { WordClass, WordClasses } from '../../text/word-classes.ts';
import { findWords, isFunctionWord, type Word } from '../../text/words.ts';
import { leadingIdioms } from '../answers/idioms.ts';
import { respell } from '../answers/spelling.ts';

const MAX_NAME_WORDS = 4;
const CONTEXT_WORDS = 5;
/** After one of these, nearly any word is a name: "call me Shadow". */
const INTRODUCES =
  /\b(?:(?:my|first|last|second|family|full|the) (?:sur)?names?(?: is| was| would be)?|^(?:sur)?names?(?: is)?|(?:under|on) (?:the )?name(?: of)?|the name of|calls? me|(?:im|i am) (?:called|named|known as)|i go by)$/;
/** After one of these, only what looks like a name is one: "I'm Ida", but not "I'm tired". */
const MAY_INTRODUCE = /\b(?:im|i am|its|it is|this is|under)$/;
const INTRODUCED = /^(?:is (?:my|the) (?:\w+ )?(?:sur)?name|here$|speaking$|at your service)/;
/** After one of these, strange words are more likely a place or a thing. */
const BEFORE_A_THING = /\b(?:the|an?|some|any|in|at|near|from|to|of|called|named|about|or)$/;
const TITLE = /^(?:mr|mrs|ms|miss|mister|sir|lady|lord|dr|doctor|captain)$/;
const PARTICLE = /^(?:de|del|della|di|da|van|von|der|la|le|al|el|bin|ibn)$/;
const GREETING = /^(?:just|hi|hiya|hello|hey|howdy|greetings|morning|afternoon|evening)$/;
const MODAL_NAME = /^(?:will|may)$/;

/** From the surest to the least sure. */
const EVIDENCE = ['introduced', 'hinted', 'full_name', 'bare'] as const;

export interface FoundName {
  value: string;
  start: number;
  end: number;
  /** True when nothing but its standing alone makes it a name. */
  bare: boolean;
}

interface Token extends Word {
  /** A `small` word is never part of a name. */
  kind: WordClass | 'unknown' | 'small';
  /** It has a capital that the start of a sentence does not explain. */
  capital: boolean;
}

const looksLikeName = (token?: Token): boolean =>
  token !== undefined && ['name', 'name_or_word', 'unknown'].includes(token.kind);
const textOf = (tokens: readonly Token[]): string[] => tokens.map(({ text }) => text);
/** True when words hold nothing but greetings, hesitation and set answers. */
const isIdle = (words: readonly string[]): boolean =>
  !leadingIdioms(words.filter((word) => !GREETING.test(word)).map(respell)).rest;

function tokensOf(line: string, piece: Piece, classes: WordClasses): Token[] {
  const hasCase = /\p{Ll}/u.test(piece.text);
  return withDigits(findWords(piece.text)).map(({ text, start: from, end: to }) => {
    const [start, end] = [piece.start + from, piece.start + to];
    const isSmall =
      isFunctionWord(text) ||
      /^(?:\d.*|[a-z]|not|no|none|.*n['’]t)$/i.test(line.slice(start, end)) ||
      /^\d/.test(text) ||
      // The ending of "25th" or "7pm".
      /\d/.test(line.charAt(start - 1));
    const kind = MODAL_NAME.test(text)
      ? 'noun'
      : isSmall || isIdle([text])
        ? 'small'
        : (classes.get(text) ?? 'unknown');
    return { text, start, end, kind, capital: hasCase && from > 0 && /\p{Lu}/u.test(line.charAt(start)) };
  });
}

/** The name that starts at a token. A further word belongs to it if it looks like a name, or could be a surname. */
function runFrom(line: string, tokens: Token[], from: number): Token[] {
  const run = tokens.slice(from, from + 1);
  for (const token of tokens.slice(from + 1, from + MAX_NAME_WORDS)) {
    const last = run.at(-1) as Token;
    const next = tokens[from + run.length + 1];
    const isJoined =
      line.slice(last.end, token.start) === '-' || PARTICLE.test(token.text) || PARTICLE.test(last.text);
    const couldBeSurname =
      token.capital ||
      ((!next || next.kind === 'small') && (token.kind === 'noun' || /[^s]s$|ing$/.test(token.text)));
    if (token.kind === 'small' || !(isJoined || looksLikeName(token) || (run.length === 1 && couldBeSurname)))
      break;
    run.push(token);
  }
  return run;
}

function evidenceFor(
  run: Token[],
  lead: Token[],
  rest: Token[],
  { awaited, alone, mayBeBare }: { awaited: boolean; alone: boolean; mayBeBare: boolean },
): (typeof EVIDENCE)[number] | undefined {
  const [first, second] = run as [Token, Token?];
  const titled = TITLE.test(lead.at(-1)?.text ?? '');
  const leading = textOf(titled ? lead.slice(0, -1) : lead);
  const [before, after] = [
    leading.slice(-CONTEXT_WORDS).join(' '),
    textOf(rest.slice(0, CONTEXT_WORDS)).join(' '),
  ];
  const isLikely =
    looksLikeName(first) || first.capital || second?.kind === 'name' || second?.kind === 'unknown';
  const isNoun = first.kind === 'noun';

  const endsIntroduction = !after && /(?:is|names)$/.test(before) && !first.text.endsWith('ed');
  if (INTRODUCES.test(before) && (isLikely || isNoun || endsIntroduction)) return 'introduced';
  if (MAY_INTRODUCE.test(before) && (looksLikeName(first) || (isNoun && (isLikely || (awaited && !after)))))
    return 'hinted';
  if (lead.length === 0 && INTRODUCED.test(after) && (isLikely || after.startsWith('is'))) return 'hinted';
  if (awaited && mayBeBare && isIdle(leading) && isIdle(textOf(rest)))
    if (looksLikeName(first) || (alone && (isNoun || titled) && (!second || isLikely || second.capital)))
      return 'bare';
  const isFullName =
    looksLikeName(first) && (looksLikeName(second) || second?.capital) && (first.kind === 'name' || awaited);
  // Part of a longer name, as in "the Golden Anchor Tavern", is a place or a thing too.
  const isPart =
    looksLikeName(lead.at(-1)) ||
    (lead.at(-1)?.capital && !titled && lead.at(-1)?.kind !== 'small') ||
    (rest[0]?.capital && rest[0].kind !== 'small');
  return isFullName && !BEFORE_A_THING.test(before) && !isPart ? 'full_name' : undefined;
}

/** Keeps a spelling such as "McKay", and mends one in a single case. */
function capitalised(name: string): string {
  return name.replace(/[\p{L}\p{M}'’]+/gu, (word, at) => {
    if (/\p{Lu}/u.test(word) && /\p{Ll}/u.test(word)) return word.charAt(0).toUpperCase() + word.slice(1);
    const lower = word.toLowerCase();
    return at > 0 && PARTICLE.test(lower)
      ? lower
      : lower.replace(/^.|(?<=^[od]['’])./gu, (letter) => letter.toUpperCase());
  });
}

/** Finds the name that a line gives, in any letter case. With `awaited`, a name that stands alone counts too. */
export function findName(line: string, classes: WordClasses, awaited: boolean): FoundName | undefined {
  const pieces = splitPieces(line);
  const telling = pieces.filter(({ words }) => !isIdle(words));
  const found = telling.flatMap((piece) => {
    const tokens = tokensOf(line, piece, classes);
    const mayBeBare = !piece.text.endsWith('?') && (piece === telling[0] || tokens[0]?.kind === 'name');
    return tokens.flatMap((token, at) => {
      if (token.kind === 'small' || (TITLE.test(token.text) && tokens[at + 1])) return [];
      const run = runFrom(line, tokens, at);
      const context = { awaited, alone: telling.length === 1, mayBeBare };
      const evidence = evidenceFor(run, tokens.slice(0, at), tokens.slice(at + run.length), context);
      return evidence ? { start: token.start, end: (run.at(-1) ?? token).end, evidence } : [];
    });
  });
  const [best] = found.sort((a, b) => EVIDENCE.indexOf(a.evidence) - EVIDENCE.indexOf(b.evidence));
  if (!best) return undefined;
  const { start, end, evidence } = best;
  return {
    value: capitalised(line.slice(start, end).replace(/['’]s$/i, '')),
    start,
    end,
    bare: evidence === 'bare',
  };
}
