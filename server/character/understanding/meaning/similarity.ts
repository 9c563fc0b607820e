import { LRUCache } from 'lru-cache';
import { dot, solveSymmetric } from './algebra.ts';
import type { NgramSpace, Sparse } from './ngrams.ts';

/** An embedder's share of a similarity, unless it states its own; n-grams have the rest. */
export const MEANING_SHARE = 0.7;
const RIDGE = 0.1;
/** Every pair of some 700 phrases. */
const MAX_PAIR_BYTES = 2 ** 20;

/** A text by its meaning and by its wording. */
export interface Point {
  vector: Float32Array;
  ngrams: Sparse;
}

/** A point by its place among those of an index. */
export interface Member extends Point {
  row: number;
}

/** The squared lengths of some points' sum, by meaning and by wording. */
export type Extent = readonly [meaning: number, wording: number];

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export function extentOf(points: readonly Point[]): Extent {
  const dense = new Float32Array(Math.max(0, ...points.map(({ vector }) => vector.length)));
  const sparse = new Map<number, number>();
  for (const { vector, ngrams } of points) {
    for (let i = 0; i < vector.length; i++) dense[i] = (dense[i] as number) + (vector[i] as number);
    ngrams.ids.forEach((id, i) => void sparse.set(id, (sparse.get(id) ?? 0) + (ngrams.weights[i] as number)));
  }
  return [dot(dense, dense), sum(Array.from(sparse.values(), (weight) => weight * weight))];
}

export interface Measure {
  similarities(one: Point, others: readonly Point[]): number[];
  length(extent: Extent): number;
  /**
   * Fits a line from some points by ridge regression, given its similarity to each, and gives each one's weight.
   * What rivals have in common cancels out, so the words that tell them apart decide.
   */
  contest(entrants: readonly Member[], toLine: number[]): number[];
}

export function createMeasure(space: NgramSpace, meaningShare: number): Measure {
  const blend = (meaning: number, wording: number): number =>
    meaningShare * meaning + (1 - meaningShare) * wording;
  function similarities(one: Point, others: readonly Point[]): number[] {
    const inWording = space.dots(
      one.ngrams,
      others.map(({ ngrams }) => ngrams),
    );
    return others.map(({ vector }, i) => blend(dot(one.vector, vector), inWording[i] as number));
  }

  // The same rivals meet line after line, and comparing them anew would be most of a line's cost.
  const pairs = new LRUCache<Member, Float32Array>({
    maxSize: MAX_PAIR_BYTES,
    sizeCalculation: ({ byteLength }) => byteLength + 1,
    memoMethod: ({ row }) => new Float32Array(row).fill(Number.NaN),
  });

  return {
    similarities,
    length: ([meaning, wording]) => Math.sqrt(blend(meaning, wording)) || 1,
    contest(entrants, toLine) {
      const rows = entrants.map((entrant) => pairs.memo(entrant));
      function between(i: number, j: number): number {
        const [one, other] = [entrants[i] as Member, entrants[j] as Member];
        if (one.row < other.row) return between(j, i);
        const known = rows[i] as Float32Array;
        if (Number.isNaN(known[other.row])) known.set(similarities(one, [other]), other.row);
        return known[other.row] as number;
      }
      const lower = entrants.map((_, i) =>
        entrants.slice(0, i + 1).map((_, j) => (i === j ? 1 + RIDGE : between(i, j))),
      );
      return solveSymmetric(lower, toLine);
    },
  };
}
