/** What English wording says about whether a speaker has finished. Other languages fall back on punctuation and pitch. */

const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

const DANGLING =
  wordSet(`a an the my your our their its every each another and or but nor because although unless whether if
  than as of with into onto from at very such whose i i'm i'll i'd i've we're we'll we'd we've you're you'll you'd you've
  they they're he he's she she's it's that's there's what's let's um uh er erm wondering`);
const OFTEN_DANGLING =
  wordSet(`to for about by in on is are was were be been am have has had can could would should will
  shall may might must that which who when where while so then some any his like want need we just only not said`);
/** A condition with no main clause, and a subject with no verb. */
const FRAGMENTS = [
  /^(?:when|if|although|while|unless|as)\b[^,.]*\.?$/i,
  /^(?:and|but|so|or) (?:the|a|my|your) \w+\.?$/i,
];
const OPENERS =
  wordSet(`what what's who who's where where's why how how's can could do does did is are will would have
  tell give show let's i i'm i'd i'll i've hello hi hey thanks thank goodbye bye yes yeah okay ok now`);
const OBJECTIONS = wordSet('stop wait no hold hang sorry excuse actually enough quiet never');
const HUMS = /^(?:m+|h+m+|m+h+m*|u+h*|u+m+|h+u+h+|a+h+a*|o+h+|e+h+|er+m*|hum|ha+|a+choo+|ahem)$/;
const NODS = wordSet('yeah yep yup okay ok right sure alright wow cool nice really');

/** Speech that resumes within a breath cannot be a reaction to the reply. */
const BREATH_MS = 480;
const LONGEST_PAUSE_MS = 1600;

export function wordsOf(text: string): string[] {
  return (
    text
      .toLowerCase()
      .replaceAll('’', "'")
      .match(/[\p{L}\p{N}']+/gu) ?? []
  );
}

export type Ending = 'dangling' | 'open' | 'statement' | 'question';

/** The recogniser puts a full stop after most fragments, so the last word outweighs the punctuation. */
export function endingOf(text: string): Ending {
  const last = wordsOf(text).at(-1) ?? '';
  if (/(?:[,;:—-]|\.\.\.|…)\s*$/.test(text)) return 'dangling';
  if (/[?？]["”']?\s*$/.test(text))
    return /^(?:a|an|the|my|your|our|their|and|or|but)$/.test(last) ? 'dangling' : 'question';
  // With no words yet, the sound was probably a breath before them.
  if (!last || DANGLING.has(last)) return 'dangling';
  if (FRAGMENTS.some((fragment) => fragment.test(text))) return 'open';
  if (!/[.!。！]["”']?\s*$/.test(text)) return OFTEN_DANGLING.has(last) ? 'dangling' : 'open';
  return OFTEN_DANGLING.has(last) ? 'open' : 'statement';
}

export const isHum = (word: string): boolean => HUMS.test(word);
export const isNod = (word: string): boolean => NODS.has(word);
export const isOpener = (word: string): boolean => OPENERS.has(word);
export const isObjection = (word: string): boolean => OBJECTIONS.has(word);

/** Whether speech that follows a short pause is the rest of the line before it. */
export function continuesLine(before: string, after: string, pauseMs: number): boolean {
  const [first] = wordsOf(after);
  if (first === undefined || pauseMs > LONGEST_PAUSE_MS || isObjection(first)) return false;
  if (pauseMs <= BREATH_MS) return true;
  const ending = endingOf(before);
  return ending === 'dangling' || ending === 'open' || !OPENERS.has(first);
}
