import { withDigits } from '../../text/numbers.ts';
import { findWords, isFunctionWord } from '../../text/words.ts';

const FUNCTION_WORD_WEIGHT = 0.6;
const WORD_PAIR_WEIGHT = 0.6;

/** A unit vector over a vocabulary. */
export interface Sparse {
  ids: Int32Array;
  weights: Float32Array;
}

/** Words, pairs of words, and runs of 3 and 4 letters, which survive a misheard or misspelt word. */
function featuresOf(text: string): Map<string, number> {
  const features = new Map<string, number>();
  let previous: string | undefined;
  for (const { text: word } of withDigits(findWords(text))) {
    const weight = isFunctionWord(word) ? FUNCTION_WORD_WEIGHT : 1;
    features.set(`#${word}`, weight);
    if (previous) features.set(`${previous}_${word}`, WORD_PAIR_WEIGHT);
    previous = word;
    const padded = ` ${word} `;
    const share = weight * Math.sqrt(4 / word.length);
    for (const size of [3, 4])
      for (let at = 0; at + size <= padded.length; at++) features.set(padded.slice(at, at + size), share);
  }
  return features;
}

interface Feature {
  id: number;
  /** How many of the space's texts have it. */
  count: number;
}

/** A text's features, each with its share. One that no text of the space has is undefined. */
interface Bag {
  features: (Feature | undefined)[];
  shares: number[];
}

function bagOf(text: string, find: (name: string) => Feature | undefined): Bag {
  const own = featuresOf(text);
  return { features: [...own.keys()].map(find), shares: [...own.values()] };
}

export interface NgramSpace {
  /** Those of the texts that made the space, in order. */
  vectors: Sparse[];
  vectorOf(text: string): Sparse;
  /** The dot product of one vector with each of the others. */
  dots(one: Sparse, others: readonly Sparse[]): number[];
}

/** Weighs each feature by how rare it is among `texts`, and gives their vectors and a way to make more. */
export function createNgramSpace(texts: readonly string[]): NgramSpace {
  const vocabulary = new Map<string, Feature>();
  function enrol(name: string): Feature {
    const known = vocabulary.get(name);
    const feature = known ?? { id: vocabulary.size, count: 0 };
    if (!known) vocabulary.set(name, feature);
    feature.count++;
    return feature;
  }

  function weigh({ features, shares }: Bag): Sparse {
    const ids: number[] = [];
    const weights: number[] = [];
    let squares = 0;
    features.forEach((feature, at) => {
      // The 20 keeps a small character's few phrases from making their shared words look common.
      const weight =
        (shares[at] as number) * (1 + Math.log((20 + texts.length) / (1 + (feature?.count ?? 0))));
      squares += weight * weight;
      if (!feature) return;
      ids.push(feature.id);
      weights.push(weight);
    });
    return {
      ids: new Int32Array(ids),
      weights: new Float32Array(weights.map((weight) => weight / Math.sqrt(squares))),
    };
  }

  const bags = texts.map((text) => bagOf(text, enrol));
  const spread = new Float32Array(vocabulary.size);
  return {
    vectors: bags.map(weigh),
    vectorOf: (text) => weigh(bagOf(text, (name) => vocabulary.get(name))),
    dots(one, others) {
      for (let i = 0; i < one.ids.length; i++) spread[one.ids[i] as number] = one.weights[i] as number;
      const products = others.map(({ ids, weights }) => {
        let sum = 0;
        for (let i = 0; i < ids.length; i++)
          sum += (spread[ids[i] as number] as number) * (weights[i] as number);
        return sum;
      });
      for (const id of one.ids) spread[id] = 0;
      return products;
    },
  };
}
