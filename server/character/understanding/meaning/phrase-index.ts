import { plainLine } from '../../text/words.ts';
import type { Embeddings } from './embeddings.ts';
import { createGapFinder } from './gaps.ts';
import { createNgramSpace, type Sparse } from './ngrams.ts';
import { createMeasure, type Extent, extentOf, MEANING_SHARE, type Member, sum } from './similarity.ts';
import { agreement, type Stance, stanceOf } from './stance.ts';
import { createToneReader, ratedTone, sharedTone, type Tone, type ToneOf } from './tone.ts';

/** A score is the sum of these, each times its measure. They were tuned on CLINC150's validation lines. */
const WEIGHTS = { centre: 0.6, nearest: 0.16, contest: 0.33, gap: -0.15, base: 0.055 };
/** Two wordings of one request share fewer letters than meaning, so a score by wording alone is scaled up. */
const WORDING_GAIN = 1.26;
const CONTEST_GROUPS = 8;
const CONTEST_PHRASES = 6;

export interface Line {
  text: string;
  /** Empty when the embedder cannot read the text. */
  vector: Float32Array;
}

export interface Ranked {
  group: number;
  /** From 0 to 1. */
  score: number;
  /** The group's phrases, closest first, by their place in it. */
  nearest: number[];
  /** Why the score was cut. It completes "The line …". */
  conflict?: string;
}

export interface RankOptions {
  /** A phrase that is matched as if it had not been written. */
  heldOut?: { group: number; phrase: number };
  /** Groups that stay out of the contest. */
  without?: (group: number) => boolean;
}

export interface PhraseIndex {
  /** The leading groups, best first. */
  rank(line: Line, options?: RankOptions): Ranked[];
}

interface Phrase extends Member {
  text: string;
  plain: string;
  /** Its place in its group. */
  place: number;
}

function summarise(phrases: Phrase[]): { phrases: Phrase[]; extent: Extent; readonly stance: Stance } {
  let stance: Stance | undefined;
  return {
    phrases,
    extent: extentOf(phrases),
    // Only a group that comes near a line needs one.
    get stance() {
      stance ??= stanceOf(phrases.map(({ text }) => text));
      return stance;
    },
  };
}

/** Scores a line against groups of phrases, such as intents. It needs no training, so an edit costs only its embeddings. */
function createPhraseIndex(
  groups: readonly (readonly Line[])[],
  tones: Tone[],
  toneOf: ToneOf,
  meaningShare = MEANING_SHARE,
): PhraseIndex {
  const space = createNgramSpace(groups.flat().map(({ text }) => plainLine(text)));
  let rows = 0;
  const summaries = groups.map((lines) =>
    summarise(
      lines.map((line, place) => ({
        ...line,
        plain: plainLine(line.text),
        place,
        ngrams: space.vectors[rows] as Sparse,
        row: rows++,
      })),
    ),
  );
  const all = summaries.flatMap(({ phrases }) => phrases);
  const measures = { blended: createMeasure(space, meaningShare), wording: createMeasure(space, 0) };
  const gapsOf = createGapFinder(groups.map((lines) => lines.map(({ text }) => text)));

  return {
    rank(line, { heldOut, without } = {}) {
      const plain = plainLine(line.text);
      const byMeaning = line.vector.length > 0;
      const measure = byMeaning ? measures.blended : measures.wording;
      const byRow = measure.similarities({ vector: line.vector, ngrams: space.vectorOf(plain) }, all);
      const toLine = ({ row }: Phrase): number => byRow[row] as number;
      const leaders = summaries
        .map((whole, group) => {
          const summary =
            heldOut?.group === group
              ? summarise(whole.phrases.filter(({ place }) => place !== heldOut.phrase))
              : whole;
          const own = summary.phrases.map(toLine);
          const exact = summary.phrases.some((phrase) => phrase.plain === plain);
          const likeness =
            (WEIGHTS.centre * sum(own)) / measure.length(summary.extent) +
            WEIGHTS.nearest * Math.max(0, ...own);
          return { group, summary, exact, likeness: exact ? 1 : likeness };
        })
        .filter(({ group, summary }) => summary.phrases.length > 0 && !without?.(group))
        .sort((a, b) => b.likeness - a.likeness)
        .slice(0, CONTEST_GROUPS)
        .map((leader) => ({
          ...leader,
          entrants: leader.summary.phrases
            .toSorted((a, b) => toLine(b) - toLine(a))
            .slice(0, CONTEST_PHRASES),
        }));

      const entrants = leaders.flatMap((leader) => leader.entrants);
      const weights = measure.contest(entrants, entrants.map(toLine));
      const stance = { ...stanceOf([line.text]), tone: toneOf(line) };
      const gapOf = gapsOf(plain);
      return leaders
        .map(({ group, summary, entrants, exact, likeness }): Ranked => {
          const own = likeness + WEIGHTS.contest * sum(weights.splice(0, entrants.length));
          const nearest = entrants.map(({ place }) => place);
          if (exact) return { group, score: 1, nearest };
          const blended = byMeaning ? own + WEIGHTS.gap * gapOf(group) + WEIGHTS.base : own * WORDING_GAIN;
          const { factor, conflict } = agreement(stance, { ...summary.stance, tone: tones[group] ?? 0 });
          return { group, score: Math.min(0.99, Math.max(0, blended)) * factor, nearest, conflict };
        })
        .sort((a, b) => b.score - a.score);
    },
  };
}

export type EmbedPhrases = (texts: string[]) => Promise<Float32Array[]>;

/** Embeds the groups' texts, then indexes them. */
export async function indexPhrases(
  groups: readonly (readonly string[])[],
  embeddings: Embeddings,
): Promise<PhraseIndex> {
  const embed = embeddings.readablePhrases;
  const vectors = await embed(groups.flat());
  const tones = groups.map(sharedTone);
  let taken = 0;
  return createPhraseIndex(
    groups.map((texts) => texts.map((text) => ({ text, vector: vectors[taken++] as Float32Array }))),
    tones,
    tones.some(Boolean) ? await createToneReader(embed) : ({ text }) => ratedTone(text),
    embeddings.meaningShare,
  );
}

export function roundScore(score: number): number {
  return Math.round(score * 1000) / 1000;
}
