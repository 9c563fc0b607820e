import type { Decode, Step } from './moonshine-model.ts';
import { END } from './moonshine-shape.ts';

const FULL_STOP = /^[.?!]["”]?$/;
const LEAST_CHANCE = 1e-6;

/**
 * The model writes a full stop after almost anything that silence follows, but how sure it is of that stop
 * reflects both the words and their tune. Gives the log-odds of a stop, against a comma or a further word.
 */
export function createClosureReader(tokens: readonly string[]): (decode: Decode, last: Step) => number {
  const stops = [...tokens.keys()].filter((token) => FULL_STOP.test(tokens[token] as string));
  return (decode, last) => {
    let word = last;
    while (word.previous && !/\w/.test(tokens[word.token] as string)) word = word.previous;
    const [next] = decode([{ ...word }]);
    const chanceOf = (token: number): number => Math.exp(next?.[token] as number);
    const stop = stops.reduce((sum, token) => sum + chanceOf(token), LEAST_CHANCE);
    return Math.log(stop / Math.max(LEAST_CHANCE, 1 - stop - chanceOf(END)));
  };
}
