import { cuesOf, priorOf } from '../../../server/conversation/listening/end-of-turn/estimate.ts';
import { UNPROMPTED } from '../../../server/conversation/listening/end-of-turn/prompting.ts';
import type { TurnCase } from './cases.ts';
import { type HeardPause, isInside } from './pauses.ts';

/** Real talk is what the product hears, and the scarcest. A spliced clip repeats a read one. */
const WORTH: Record<TurnCase['set'], number> = { talk: 3, read: 1, spliced: 0.5 };
const RIDGE = 0.5;
const STEPS = 3000;
const LEARNING_RATE = 0.4;

type HeardTurn = TurnCase & { pauses: HeardPause[] };

const SHARED_CUES = ['bias', 'question', 'explaining', 'laterSentence', 'pitch', 'loudness'];

/** The recogniser's closure holds all that the wording, its punctuation and its length would tell, so it takes their place. */
export function fitCueWeights(turns: HeardTurn[]) {
  const withClosure = turns.map((turn) => ({
    ...turn,
    pauses: turn.pauses.filter(({ closure }) => closure !== undefined),
  }));
  return {
    with_closure: fit(withClosure, [...SHARED_CUES, 'closure']),
    without_closure: fit(turns, [...SHARED_CUES, 'wording', 'unclosed', 'brevity']),
  };
}

function fit(turns: HeardTurn[], names: string[]): Record<string, number> {
  const examples = turns.flatMap(({ set, endMs, pauses }) =>
    pauses
      .filter((pause) => pause.text && (set !== 'spliced' || isInside(pause, endMs)))
      .map((pause) => {
        const evidence = { ...pause, prompting: UNPROMPTED };
        const finished = Number(!isInside(pause, endMs));
        return { cues: cuesOf(evidence), prior: priorOf(evidence), finished, worth: WORTH[set] };
      }),
  );
  let weights = names.map(() => 0);
  for (let step = 0; step < STEPS; step++) {
    const gradient = weights.map((weight, at) => (names[at] === 'bias' ? 0 : -RIDGE * weight));
    for (const { cues, prior, finished, worth } of examples) {
      const logOdds = names.reduce((sum, name, at) => sum + weights[at] * cues[name], prior);
      const error = worth * (finished - 1 / (1 + Math.exp(-logOdds)));
      for (const [at, name] of names.entries()) gradient[at] += error * cues[name];
    }
    weights = weights.map((weight, at) => weight + (LEARNING_RATE * gradient[at]) / examples.length);
  }
  return Object.fromEntries(names.map((name, at) => [name, Number(weights[at].toFixed(2))]));
}
