import type { Decode, Step } from './moonshine-model.ts';
import { END, START } from './moonshine-shape.ts';

/** Judges a transcript as it grows, apart from the audio. Its bonus is added to the log probability. */
export interface Preference {
  bonus: number;
  /** The most that one more token can add to the bonus. */
  maxGain: number;
  after(token: number): Preference;
  /** The bonus if the transcript ends here. */
  atEnd(): number;
}

export const NO_PREFERENCE: Preference = { bonus: 0, maxGain: 0, after: () => NO_PREFERENCE, atEnd: () => 0 };

export interface Hypothesis {
  tokens: number[];
  /** That of the last token. */
  step: Step;
  logProbability: number;
  /** The log probability, with the bonus. */
  score: number;
}

export interface SearchOptions {
  preference: Preference;
  /** The most transcripts that are followed at once. */
  width: number;
  /** A transcript whose score falls this far behind the best is dropped, so clear speech costs no more than one. */
  margin: number;
  maxTokens: number;
  /** No transcript with a lower score is followed. */
  minScore?: number;
}

interface Path extends Hypothesis {
  preference: Preference;
}

function likeliest(next: Float32Array): number {
  let best = 0;
  for (let token = 1; token < next.length; token++) {
    if ((next[token] as number) > (next[best] as number)) best = token;
  }
  return best;
}

function extend(path: Path, token: number, next: Float32Array): Path {
  const logProbability = path.logProbability + (next[token] as number);
  const preference = path.preference.after(token);
  const step = { token, previous: path.step };
  return {
    tokens: [...path.tokens, token],
    score: logProbability + preference.bonus,
    step,
    logProbability,
    preference,
  };
}

/** The start of a transcript, from which any number of searches can set out. */
export interface Opening {
  decode: Decode;
  step: Step;
  next: Float32Array;
  /** The probability that the transcript ends here. */
  chanceOfEnd: number;
}

/** `given` are tokens that the audio is known to begin with. They are neither scored nor returned. */
export function openTranscript(decode: Decode, given: readonly number[] = []): Opening {
  const steps: Step[] = [];
  for (const token of [START, ...given]) steps.push({ token, previous: steps.at(-1) });
  const next = (decode(steps).at(-1) as Float32Array).slice();
  return { decode, step: steps.at(-1) as Step, next, chanceOfEnd: Math.exp(next[END] as number) };
}

const byScore = (a: Hypothesis, b: Hypothesis): number => b.score - a.score;

/** The transcripts that fit the audio best, the best first. */
export function beamSearch(opening: Opening, options: SearchOptions): Hypothesis[] {
  const { preference, width, margin, maxTokens, minScore = -Number.MAX_VALUE } = options;
  let paths: Path[] = [{ tokens: [], score: 0, step: opening.step, logProbability: 0, preference }];
  const ended: Hypothesis[] = [];
  let endedFloor = minScore;

  for (let length = 0; length < maxTokens && paths.length > 0; length++) {
    const results = length === 0 ? [opening.next] : opening.decode(paths.map(({ step }) => step));
    const longer: Path[] = [];
    let floor = endedFloor;
    for (const [index, path] of paths.entries()) {
      const next = results[index] as Float32Array;
      const top = likeliest(next);
      // Every token lowers the score, so an unlikely early end would beat a long line that is hard to hear.
      if (top === END) {
        const logProbability = path.logProbability + (next[END] as number);
        const score = logProbability + path.preference.atEnd();
        if (score >= minScore) ended.push({ tokens: path.tokens, step: path.step, logProbability, score });
        endedFloor = Math.max(endedFloor, score - margin);
      }
      floor = Math.max(floor, top === END ? endedFloor : extend(path, top, next).score - margin);
      const needed = floor - path.score - path.preference.maxGain;
      for (let token = END + 1; token < next.length; token++) {
        if (!((next[token] as number) >= needed)) continue;
        const score = path.logProbability + (next[token] as number) + path.preference.after(token).bonus;
        if (score < floor) continue;
        longer.push(extend(path, token, next));
        floor = Math.max(floor, score - margin);
      }
    }
    paths = longer
      .filter(({ score }) => score >= floor)
      .sort(byScore)
      .slice(0, width);
  }
  // A transcript that reached the limit repeats itself, so it counts only when no other is left.
  return (ended.length > 0 ? ended : paths).sort(byScore);
}
