import { plainLine } from '../text/words.ts';
import { dot, solveSymmetric } from './algebra.ts';
import { createNgramSpace, type Sparse, sparseDot } from './ngrams.ts';
import { contradicts, stanceOf } from './stance.ts';

/** The embedder's share of a similarity; n-grams have the rest. */
const MEANING_SHARE = 0.7;
/** The closest phrase's share of a group's likeness; the group's centre has the rest. */
const NEAREST_SHARE = 0.2;
/** The share of a score that comes from the contest between the leading groups. */
const CONTEST_SHARE = 0.35;
const CONTEST_GROUPS = 8;
const CONTEST_PHRASES = 6;
const RIDGE = 0.2;
const CONTRADICTION_FACTOR = 0.4;

export interface Line {
  text: string;
  vector: Float32Array;
}

export interface Ranked {
  group: number;
  /** From 0 to 1. */
  score: number;
  /** The group's phrases, closest first, by their place in it. */
  nearest: number[];
}

export interface PhraseIndex {
  /** The leading groups, best first. `heldOut` is matched as if it had not been written. */
  rank(line: Line, heldOut?: { group: number; phrase: number }): Ranked[];
}

interface Point {
  vector: Float32Array;
  ngrams: Sparse;
}

const similarity = (a: Point, b: Point): number =>
  MEANING_SHARE * dot(a.vector, b.vector) + (1 - MEANING_SHARE) * sparseDot(a.ngrams, b.ngrams);

const sum = (values: Iterable<number>): number => [...values].reduce((total, value) => total + value, 0);

/** The length of the points' sum, in the space that `similarity` measures. */
function lengthOfSum(points: Point[]): number {
  const dense = new Float32Array(points[0]?.vector.length ?? 0);
  const sparse = new Map<number, number>();
  for (const { vector, ngrams } of points) {
    for (let i = 0; i < dense.length; i++) dense[i] = (dense[i] as number) + (vector[i] as number);
    for (const [i, id] of ngrams.ids.entries())
      sparse.set(id, (sparse.get(id) ?? 0) + (ngrams.weights[i] as number));
  }
  const squares = sum(Array.from(sparse.values(), (weight) => weight * weight));
  return Math.sqrt(MEANING_SHARE * dot(dense, dense) + (1 - MEANING_SHARE) * squares) || 1;
}

/**
 * Rebuilds the line from the entrants by ridge regression, and gives each one's weight.
 * What rivals have in common cancels out, so the words that tell them apart decide.
 */
function contest(entrants: { point: Point; similarity: number }[]): number[] {
  const gram = entrants.map(({ point }, i) =>
    entrants.slice(0, i + 1).map((other, j) => similarity(point, other.point) + (i === j ? RIDGE : 0)),
  );
  return solveSymmetric(
    gram,
    entrants.map((entrant) => entrant.similarity),
  );
}

/** Scores a line against groups of phrases, such as intents. It needs no training, so an edit costs only its embeddings. */
export function createPhraseIndex(phraseGroups: readonly (readonly Line[])[]): PhraseIndex {
  const space = createNgramSpace(phraseGroups.flat().map(({ text }) => plainLine(text)));
  let taken = 0;
  const allPoints = phraseGroups.map((phrases) =>
    phrases.map(({ text, vector }, place) => ({
      text,
      plain: plainLine(text),
      place,
      vector,
      ngrams: space.vectors[taken++] as Sparse,
    })),
  );
  const summarise = (points: (typeof allPoints)[number]) => ({
    points,
    length: lengthOfSum(points),
    stance: stanceOf(points.map(({ text }) => text)),
  });
  const summaries = allPoints.map(summarise);

  return {
    rank({ text, vector }, heldOut) {
      const plain = plainLine(text);
      const line = { vector, ngrams: space.vectorOf(plain) };
      const stance = stanceOf([text]);
      const leaders = summaries
        .map((whole, group) => {
          const summary =
            heldOut?.group === group
              ? summarise(whole.points.filter(({ place }) => place !== heldOut.phrase))
              : whole;
          const phrases = summary.points
            .map((point) => ({ point, similarity: similarity(line, point) }))
            .sort((a, b) => b.similarity - a.similarity);
          const centre = sum(phrases.map((phrase) => phrase.similarity)) / summary.length;
          const likeness = (1 - NEAREST_SHARE) * centre + NEAREST_SHARE * (phrases[0]?.similarity ?? 0);
          const exact = phrases[0]?.point.plain === plain;
          return {
            group,
            summary,
            phrases: phrases.slice(0, CONTEST_PHRASES),
            exact,
            likeness: exact ? 1 : likeness,
          };
        })
        .filter(({ phrases }) => phrases.length > 0)
        .sort((a, b) => b.likeness - a.likeness)
        .slice(0, CONTEST_GROUPS);

      const weights = contest(leaders.flatMap(({ phrases }) => phrases));
      return leaders
        .map(({ group, summary, phrases, exact, likeness }) => {
          const won = sum(weights.splice(0, phrases.length));
          const blended = Math.min(0.99, Math.max(0, (1 - CONTEST_SHARE) * likeness + CONTEST_SHARE * won));
          const score = exact
            ? 1
            : blended * (contradicts(stance, summary.stance) ? CONTRADICTION_FACTOR : 1);
          return { group, score, nearest: phrases.map(({ point }) => point.place) };
        })
        .sort((a, b) => b.score - a.score);
    },
  };
}

/** Embeds the groups' texts, then indexes them. */
export async function indexPhrases(
  groups: readonly (readonly string[])[],
  embed: (texts: string[]) => Promise<Float32Array[]>,
): Promise<PhraseIndex> {
  const vectors = await embed(groups.flat());
  let taken = 0;
  return createPhraseIndex(
    groups.map((texts) => texts.map((text) => ({ text, vector: vectors[taken++] as Float32Array }))),
  );
}

export type EmbedPhrases = Parameters<typeof indexPhrases>[1];

export function roundScore(score: number): number {
  return Math.round(score * 1000) / 1000;
}
