import type { CallOptions } from '../../providers/call.ts';
import { withDigits } from '../text/numbers.ts';
import { contentStems, findWords, MAX_MATCHED_CHARACTERS, wordsOf } from '../text/words.ts';
import { statedAnswer } from '../understanding/answers/answer.ts';
import { dot } from '../understanding/meaning/algebra.ts';
import type { Embeddings } from '../understanding/meaning/embeddings.ts';
import { stanceOf } from '../understanding/meaning/stance.ts';

const CATCH_ALL = /^(none|neither|other|unknown|unclear|nothing|neutral|n\/a)\b/i;
const ANSWER_SIMILARITY = 0.36;
const YES_SCORE = 0.45;
const ABOUT_THE_CONVERSATION = new Set(
  contentStems(wordsOf('user player assistant message last conversation say said mention')),
);

const spaced = (text: string): string =>
  ` ${withDigits(findWords(text))
    .map((word) => word.text)
    .join(' ')} `;

/** The answers that a text names, earliest first, and of two that start together the longer. */
export function answersNamedIn(text: string, answers: readonly string[]): string[] {
  const words = spaced(text);
  const at = (answer: string): number =>
    spaced(answer).trim() ? words.indexOf(spaced(answer)) : text.indexOf(answer);
  return answers.filter((answer) => at(answer) >= 0).sort((a, b) => at(a) - at(b) || b.length - a.length);
}

/** A rough reading with no language model: the answer that the line names, or else the closest in meaning. */
export async function classifyByMeaning(
  { question, answers, line: whole }: { question: string; answers: string[]; line: string },
  embeddings: Embeddings,
  options: CallOptions,
): Promise<string> {
  const line = whole.slice(0, MAX_MATCHED_CHARACTERS);
  const stance = stanceOf([line]);
  const [yes, no] = [/^(yes|true)$/i, /^(no|false)$/i].map((word) =>
    answers.find((answer) => word.test(answer.trim())),
  );
  if (yes && no) {
    const stated = statedAnswer(line)?.answer;
    if (stated === 'yes') return yes;
    if (stated === 'no' || stance.negations.some(({ kind }) => kind === 'refusal')) return no;
    const subject = contentStems(wordsOf(question)).filter((stem) => !ABOUT_THE_CONVERSATION.has(stem));
    const mentioned = subject.filter((stem) => stance.affirmed.has(stem)).length;
    const closeness = dot(await embeddings.line(line, options), await embeddings.line(question, options));
    return closeness + 0.15 * mentioned >= YES_SCORE ? yes : no;
  }

  const isDenied = (answer: string): boolean =>
    contentStems(wordsOf(answer)).some((stem) => stance.deniedHeads.has(stem));
  const catchAll = answers.find((answer) => CATCH_ALL.test(answer));
  const open = answers.filter((answer) => answer !== catchAll && !isDenied(answer));
  const [named] = answersNamedIn(line, open);
  if (named) return named;
  const [vector, vectors] = await Promise.all([
    embeddings.line(line, options),
    embeddings.phrases(open, options.priority ?? 'first'),
  ]);
  const scores = vectors.map((answer) => dot(answer, vector));
  const best = Math.max(...scores);
  return (best < ANSWER_SIMILARITY && catchAll) || (open[scores.indexOf(best)] ?? answers[0] ?? '');
}
