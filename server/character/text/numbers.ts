import type { Word } from './words.ts';

const SMALL =
  `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
  seventeen eighteen nineteen`.split(/\s+/);
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');
const VALUES = new Map<string, number>([
  ...SMALL.map((word, i) => [word, i] as const),
  ...TENS.map((word, i) => [word, 20 + 10 * i] as const),
]);
const SCALES = new Map([
  ['hundred', 100],
  ['thousand', 1000],
]);

/** The number that starts at `from`, and the index after it. "Twenty one" is one number; "two one" is two. */
function readNumber(words: readonly Word[], from: number): { value: number; next: number } {
  let thousands = 0;
  let rest = 0;
  /** A further word must be worth less than this to belong to the number. */
  let room = Infinity;
  let next = from;
  for (; next < words.length; next++) {
    const word = words[next]?.text ?? '';
    const value = VALUES.get(word);
    const scale = SCALES.get(word);
    if (value !== undefined && value < room && (value > 0 || next === from)) {
      rest += value;
      room = value >= 20 ? 10 : 0;
    } else if (scale === 100 && rest < 100 && (rest > 0 || next === from)) {
      [rest, room] = [(rest || 1) * 100, 100];
    } else if (scale === 1000 && thousands === 0) {
      [thousands, rest, room] = [(rest || 1) * 1000, 0, 1000];
    } else if (!(word === 'and' && next > from && room >= 100 && VALUES.get(words[next + 1]?.text ?? '')))
      break;
  }
  return { value: thousands + rest, next };
}

/** Writes English number words as digits, keeping where each came from. */
export function withDigits(words: readonly Word[]): Word[] {
  const result: Word[] = [];
  for (let at = 0; at < words.length; ) {
    const word = words[at] as Word;
    const { value, next } = readNumber(words, at);
    result.push(
      next === at ? word : { text: String(value), start: word.start, end: words[next - 1]?.end ?? word.end },
    );
    at = Math.max(next, at + 1);
  }
  return result;
}
