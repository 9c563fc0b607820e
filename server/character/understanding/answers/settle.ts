import { BUILT_IN_INTENTS, SYS_REPEAT } from '../../../schema/goals/built-in-intents.ts';
import { splitPieces } from '../../text/clauses.ts';
import { contentStems, isQuestion, wordsOf } from '../../text/words.ts';
import type { Attention } from '../attention.ts';
import { isEnquiry, type Verdict } from '../clauses/judge.ts';
import { isScrap } from '../clauses/segment.ts';
import { roundScore } from '../meaning/phrase-index.ts';
import { readAnswer, statedAnswer } from './answer.ts';
import type { Answer } from './idioms.ts';
import { guessAnswer } from './model.ts';

/** At this score, a line is as good as one that the designer wrote, and means what they said it does. */
const WRITTEN_SCORE = 0.8;
/** How sure the model must be: when yes or no is awaited, when it is not, and to overrule an intent. */
const CONFIDENCE = { awaited: 0.5, unasked: 0.9, overruling: 0.85, doubting: 0.65 };
/** An intent that passes the threshold by less than this can be overruled by an awaited answer. */
const WEAK_MARGIN = 0.1;

export interface AnswerSources {
  answerIntents: ReadonlyMap<string, Answer>;
  threshold: number;
  embedder: string;
}

interface Context extends AnswerSources {
  attention: Attention;
  /** Whether a yes or a no is awaited. */
  asked: boolean;
}

const isYesOrNo = (answer?: Answer): boolean => answer === 'yes' || answer === 'no';
const asks = ({ text }: Verdict): boolean => /\?\s*$/.test(text) || isQuestion(wordsOf(text));
const settled = (verdict: Verdict, note?: string): Verdict => ({
  ...verdict,
  intents: [],
  settled: true,
  note,
});

/** The closest of the character's own intents for an answer, and the built-in one. Those that can fire come first. */
function intentsFor(
  answer: Answer,
  { candidates }: Verdict,
  { answerIntents, attention }: Context,
): string[] {
  const scoreOf = (name: string): number => candidates.find(({ intent }) => intent === name)?.score ?? 0;
  const all = [...answerIntents]
    .flatMap(([name, own]) => (own === answer ? name : []))
    .sort((a, b) => scoreOf(b) - scoreOf(a));
  const [names = []] = [
    all.filter((name) => attention.awaitedIntents.includes(name)),
    all.filter((name) => !attention.blockedIntents.includes(name)),
    all,
  ].filter(({ length }) => length > 0);
  const own = names.find((name) => !BUILT_IN_INTENTS.has(name));
  return names.filter(
    (name) => name === own || (BUILT_IN_INTENTS.has(name) && !(own && name === SYS_REPEAT)),
  );
}

function asAnswer(verdict: Verdict, answer: Answer, confidence: number, context: Context): Verdict {
  const intents = intentsFor(answer, verdict, context);
  const note = `It reads as ${{ yes: 'a yes', no: 'a no', repeat: 'a wish to hear that again', neither: 'neither yes nor no' }[answer]}.`;
  return {
    ...verdict,
    intents,
    score: intents.length > 0 ? roundScore(confidence) : verdict.score,
    note,
    settled: true,
  };
}

/** A line that the designer gave a meaning of its own, as a phrase of another intent or as an example. */
function isWritten(
  { intents: [intent], score, examples: [example] }: Verdict,
  answer: Answer,
  context: Context,
): boolean {
  if (intent && score >= WRITTEN_SCORE)
    return (
      (context.answerIntents.get(intent) ?? 'other') !== answer &&
      (score === 1 || !context.answerIntents.has(intent))
    );
  return (
    example !== undefined && example.score >= WRITTEN_SCORE && statedAnswer(example.player)?.answer !== answer
  );
}

/** Judges a clause that states no answer outright, such as "I'll sleep in the barn". */
function infer(verdict: Verdict, bar: number, context: Context): Verdict {
  const { answerIntents, attention, asked } = context;
  const [intent] = verdict.intents;
  const { answer, confidence } = guessAnswer(verdict.text, {
    embedder: context.embedder,
    vector: verdict.vector,
  });
  const like = intent && answerIntents.get(intent);
  const isHeard = intentsFor(answer, verdict, context).some((own) => !attention.blockedIntents.includes(own));
  const isSure = like
    ? answer !== 'neither' && confidence >= CONFIDENCE.doubting
    : isHeard && confidence >= bar;
  if (like) {
    if (verdict.score >= WRITTEN_SCORE && (verdict.score === 1 || !isSure))
      return { ...asAnswer(verdict, like, verdict.score, context), note: verdict.note };
    if (isSure) return asAnswer(verdict, answer, confidence, context);
    const doubted = asks(verdict) || (answer !== like && confidence >= CONFIDENCE.doubting);
    return asAnswer(verdict, doubted ? 'neither' : like, verdict.score, context);
  }
  if (
    intent &&
    asked &&
    attention.askingIntents.includes(intent) &&
    !asks(verdict) &&
    verdict.entities.length === 0
  ) {
    const declines = isSure && answer === 'no';
    return asAnswer(verdict, declines ? 'no' : 'yes', declines ? confidence : verdict.score, context);
  }
  if (!isSure || isWritten(verdict, answer, context)) return verdict;
  if (!intent) return asAnswer(verdict, answer, confidence, context);
  const isWeak = verdict.score < context.threshold + WEAK_MARGIN && verdict.entities.length === 0;
  const overrules = (asked || answer === 'repeat') && isWeak && confidence >= CONFIDENCE.overruling;
  return overrules ? asAnswer(verdict, answer, confidence, context) : verdict;
}

/** Whether a clause shares a word of substance with its intent's closest phrase: "yes any news", but not "yes whatever". */
function namesItsSubject({ text, intents: [intent], candidates }: Verdict): boolean {
  const subject = contentStems(wordsOf(candidates.find((own) => own.intent === intent)?.phrase ?? ''));
  return contentStems(wordsOf(text)).some((stem) => subject.includes(stem));
}

/** Puts an answer that was stated outright in its place among the line's requests. */
function placeStated(answer: Answer, whole: Verdict, clauses: Verdict[], context: Context): Verdict[] {
  const { answerIntents, attention, asked } = context;
  const states = ({ text }: Verdict): boolean => statedAnswer(text)?.answer === answer;
  const at = Math.max(0, clauses.findIndex(states));
  return clauses.flatMap((clause, place) => {
    const [intent = ''] = clause.intents;
    const restates = asked && answer === 'yes' && attention.askingIntents.includes(intent);
    const trails =
      place === at &&
      asked &&
      intent !== '' &&
      isScrap(clause, context.threshold) &&
      !namesItsSubject(clause);
    const isSpare = restates || trails || answerIntents.has(intent) || statedAnswer(clause.text)?.alone;
    const given =
      place === at ? [asAnswer({ ...clause, candidates: whole.candidates }, answer, 1, context)] : [];
    // A clause with no pause after its yes holds both the answer and a request.
    if (!isSpare && (intent || isEnquiry(clause) || given.length === 0))
      return [...given.map((own) => ({ ...own, entities: [] })), clause];
    return given.length > 0
      ? given
      : settled(clause, restates ? 'It repeats the request that led to the question.' : undefined);
  });
}

/** Reads a line as an answer too, and weighs that against what its clauses ask for. A line gives one answer at most. */
export function settleAnswer(
  whole: Verdict,
  clauses: Verdict[],
  sources: AnswerSources,
  attention: Attention,
): Verdict[] {
  const { answerIntents } = sources;
  const asked = attention.awaitedIntents.some((intent) => isYesOrNo(answerIntents.get(intent)));
  const context = { ...sources, attention, asked };
  const isRequest = ({ intents: [intent] }: Verdict): boolean =>
    intent !== undefined && !answerIntents.has(intent);
  const stated = statedAnswer(whole.text);

  if (stated) {
    const takers = intentsFor(stated.answer, whole, context);
    const isHeard = takers.some((intent) => !attention.blockedIntents.includes(intent));
    const isAwaited = takers.some((intent) => attention.awaitedIntents.includes(intent));
    const [own = ''] = whole.intents;
    const outranks =
      isAwaited && whole.score < 1
        ? true
        : isAwaited && !answerIntents.has(own) && !attention.awaitedIntents.includes(own);
    if (!outranks && isWritten(whole, stated.answer, context) && (own || stated.answer === 'repeat'))
      return [whole];
    // "I might" is like "I will help", but doubt is no case of a phrase that accepts or declines.
    const { phrase = '' } = whole.candidates.find(({ intent }) => intent === own) ?? {};
    const onlyDoubts =
      asked && stated.alone && stated.answer === 'neither' && isYesOrNo(readAnswer(phrase).answer);
    if (isHeard || onlyDoubts || !clauses.some(isRequest))
      return placeStated(stated.answer, whole, stated.alone ? [whole] : clauses, context);
    return clauses.map((clause) => (isRequest(clause) ? clause : { ...clause, intents: [] }));
  }

  const bar = asked ? CONFIDENCE.awaited : CONFIDENCE.unasked;
  if (!clauses.some(isRequest)) {
    const read = infer(
      whole.intents.length > 0 && isRequest(whole) ? { ...whole, intents: [] } : whole,
      bar,
      context,
    );
    const [first, ...others] = clauses;
    if (read.intents.length === 0)
      return clauses.length === 1 ? [read] : clauses.map((clause) => ({ ...clause, intents: [] }));
    // "I'll take it. Is breakfast included?" keeps its question.
    return first && !asks(first) && others.some(asks)
      ? [{ ...read, text: first.text }, ...others.map((clause) => ({ ...clause, intents: [] }))]
      : [read];
  }
  // Beside a request, only the clause after "but", or else the first, can be an answer, and only a clear one:
  // "okay" may just change the subject.
  const contrast = splitPieces(whole.text).findLast(({ joint }) => joint === 'but');
  const answering = Math.max(
    0,
    clauses.findLastIndex(
      (clause) => contrast && !asks(clause) && !isRequest(clause) && clause.text.startsWith(contrast.text),
    ),
  );
  return clauses.map((clause, place) => {
    const restates = attention.askingIntents.includes(clause.intents[0] ?? '');
    const mayAnswer =
      clauses.length === 1 ||
      restates ||
      (place === answering && asked && clause.entities.length === 0 && !statedAnswer(clause.text));
    if (mayAnswer) return infer(clause, clauses.length === 1 ? bar : CONFIDENCE.overruling, context);
    return isRequest(clause) ? clause : { ...clause, intents: [] };
  });
}
