import { splitPieces } from '../../text/clauses.ts';
import { type Answer, type Idiom, leadingIdioms } from './idioms.ts';
import { guessAnswer, type Meaning } from './model.ts';
import { respell } from './spelling.ts';

const MAX_PIECES = 8;
const MAX_PIECE_WORDS = 24;

export interface AnswerReading {
  answer: Answer;
  confidence: number;
}

/** The answer that a line gives in set words. Of several, the last counts: "yeah, no". `alone` says that the line holds nothing else. */
export function statedAnswer(line: string): { answer: Answer; alone: boolean } | undefined {
  if (/^\W*(?:sorry|excuse me|again)\s*\?+\W*$/i.test(line)) return { answer: 'repeat', alone: true };
  if (/^\W*(?:(?:maybe|perhaps)(?: yes| so)?\W+(?:maybe|perhaps) not?|yes (?:and|or) no)\W*$/i.test(line))
    return { answer: 'neither', alone: true };
  const pieces = splitPieces(line);
  let said: (Idiom & { standsApart: boolean })[] = [];
  let alone = pieces.length <= MAX_PIECES;
  for (const [place, { words, joint, text }] of pieces.slice(0, MAX_PIECES).entries()) {
    const { idioms, rest } = leadingIdioms(words.slice(0, MAX_PIECE_WORDS).map(respell));
    // "I'd love to, but my horse is lame" takes the yes back. "Yes, but how much?" does not.
    if (rest && joint === 'but' && !text.endsWith('?'))
      said = said.filter(({ answer, force }) => answer !== 'yes' || force === 'particle');
    // The last word, given after an objection or to one's own question: "I'd rather not, but okay", "Ten? Fine."
    const isLast = !rest && idioms.length > 0 && place === pieces.length - 1 && !text.endsWith('?');
    const concedes = isLast && joint === 'but' && !/^(?:that|it|sounds)/.test(words[0] ?? '');
    // One word, as in "no, but okay", is more than an objection.
    if (concedes && pieces[place - 1]?.words.length !== 1)
      said = said.filter(({ force }) => force === 'particle');
    const concludes = concedes || (isLast && pieces[place - 1]?.text.endsWith('?') === true);
    const counted = rest ? idioms.filter(({ force }) => force === 'particle') : idioms;
    const isSentence = concludes || (!rest && place === 0 && (words.length > 1 || /[.!]$/.test(text)));
    said.push(
      ...counted.map((idiom) => ({
        ...idiom,
        standsApart: idiom.force === 'particle' || (isSentence && idiom.force === 'mild'),
      })),
    );
    alone &&= !rest;
  }
  // "What? No." is a no, and "Okay, where is the inn?" may be no answer at all.
  const last =
    said.findLast(({ answer, force }) => force !== 'mild' && answer !== 'repeat') ??
    said.findLast(({ standsApart }) => alone || standsApart);
  return last && { answer: last.answer, alone };
}

/**
 * Whether a line accepts, declines, asks to hear something again, or does none of these.
 * It reads English, and does better with the built-in embedder's vector of the line.
 */
export function readAnswer(line: string, meaning?: Meaning): AnswerReading {
  const stated = statedAnswer(line);
  return stated ? { answer: stated.answer, confidence: 1 } : guessAnswer(line, meaning);
}
