export type Eagerness = 'low' | 'medium' | 'high' | 'auto';

/**
 * The silence that ends a turn, against the log-odds that the line is finished, with straight lines between.
 * It is flat in the middle: most pauses inside a turn are over by then, and the others are far longer.
 */
const CURVE = [
  { logOdds: 0.75, ms: 224 },
  { logOdds: 0, ms: 640 },
  { logOdds: -3, ms: 640 },
  { logOdds: -5, ms: 1408 },
] as const;
export const PATIENCE: Record<Eagerness, number> = { high: 0.7, medium: 1, auto: 1, low: 2 };

/** The pauses that the curve suits, and those that count toward a speaker's own. */
const PAUSE_MS = { usual: 400, shortest: 192, longest: 900 };
const LEARNING_RATE = 0.25;

/** How long one speaker's pauses are, against the usual. */
export interface Pace {
  /** At least 1: a fluent speaker gains little from a shorter wait, and would be cut off at their first real pause. */
  readonly factor: number;
  /** The speaker went on after this much silence. */
  paused(ms: number): void;
  /** A turn with no pause in it moves the estimate back toward the usual. */
  finished(): void;
}

export function createPace(): Pace {
  let pauseMs = PAUSE_MS.usual;
  let hasPaused = false;
  const learn = (ms: number): void => {
    pauseMs += LEARNING_RATE * (Math.min(ms, PAUSE_MS.longest) - pauseMs);
  };
  return {
    get factor() {
      return Math.max(1, pauseMs / PAUSE_MS.usual);
    },
    paused(ms) {
      if (ms < PAUSE_MS.shortest) return;
      hasPaused = true;
      learn(ms);
    },
    finished() {
      if (!hasPaused) learn(PAUSE_MS.usual);
      hasPaused = false;
    },
  };
}

function curveAt(logOdds: number): number {
  let before: (typeof CURVE)[number] = CURVE[0];
  if (logOdds >= before.logOdds) return before.ms;
  for (const point of CURVE) {
    if (logOdds >= point.logOdds)
      return (
        before.ms + ((point.ms - before.ms) * (before.logOdds - logOdds)) / (before.logOdds - point.logOdds)
      );
    before = point;
  }
  return before.ms;
}

/** How much silence should pass before this counts as the end of the player's turn. A slow pace never adds to the longest wait. */
export function endOfTurnWaitMs(logOdds: number, patience: number, pace = 1): number {
  return Math.min(curveAt(logOdds) * pace, curveAt(Number.NEGATIVE_INFINITY)) * patience;
}

export const shortestWaitMs = (patience: number): number => CURVE[0].ms * patience;
