import type { Pcm } from '../../audio/pcm.ts';
import { cadenceOf, fadedMs } from './prosody.ts';
import { endingOf, wordsOf } from './wording.ts';

export type Eagerness = 'low' | 'medium' | 'high' | 'auto';

const WAIT_MS = { known: 224, question: 256, statement: 352, open: 704, dangling: 1408 };
/** A closing fall, in semitones. Two decibels of fading count as one semitone. */
const CLOSING_FALL = 1.5;
const PATIENCE: Record<Eagerness, number> = { high: 0.7, medium: 1, auto: 1, low: 2 };

export interface Evidence {
  text: string;
  /** The utterance, up to the pause. */
  audio: Pcm;
  /** What players say to this character. */
  phrases: readonly string[];
}

export const shortestWaitMs = (eagerness: Eagerness): number => WAIT_MS.known * PATIENCE[eagerness];

const phraseIndexes = new WeakMap<readonly string[], { whole: Set<string>; beginnings: Set<string> }>();

function relationTo(phrases: readonly string[], text: string): 'whole' | 'beginning' | undefined {
  let index = phraseIndexes.get(phrases);
  if (!index) {
    const split = phrases.map(wordsOf);
    index = {
      whole: new Set(split.map((words) => words.join(' '))),
      beginnings: new Set(
        split.flatMap((words) => words.slice(2).map((_, at) => words.slice(0, at + 2).join(' '))),
      ),
    };
    phraseIndexes.set(phrases, index);
  }
  const line = wordsOf(text).join(' ');
  if (index.whole.has(line)) return 'whole';
  return index.beginnings.has(line) ? 'beginning' : undefined;
}

function isHeld(audio: Pcm): boolean {
  const cadence = cadenceOf(audio);
  return cadence !== undefined && -cadence.pitch - cadence.loudness / 2 < CLOSING_FALL;
}

function waitMs({ text, audio, phrases }: Evidence): number {
  const relation = relationTo(phrases, text);
  if (relation === 'whole') return WAIT_MS.known;
  const ending = endingOf(text);
  if (relation === 'beginning' && ending !== 'question') return Math.max(WAIT_MS[ending], WAIT_MS.open);
  if (ending !== 'statement') return WAIT_MS[ending];
  return isHeld(audio) ? WAIT_MS.open : Math.max(WAIT_MS.known, WAIT_MS.statement - fadedMs(audio));
}

/** How much silence should pass before this counts as the end of the player's turn. */
export function endOfTurnWaitMs(evidence: Evidence, eagerness: Eagerness): number {
  return waitMs(evidence) * PATIENCE[eagerness];
}
