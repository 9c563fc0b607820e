import { FRAME_MS } from './frames.ts';

export interface HeardFrame {
  /** RMS, from 0 to 1. */
  level: number;
  /** The browser's VAD hears speech. */
  speech: boolean;
  /** The character is speaking, and may be interrupted. */
  playing: boolean;
}

export interface Ducker {
  /** Once for each microphone frame, which is also the ducker's clock. */
  hear(frame: HeardFrame): void;
  /** The server's verdicts. */
  overlap(state: 'started' | 'dismissed'): void;
  reset(): void;
}

const MIN_ONSET_LEVEL = 0.006;
const ONSET_OVER_NOISE = 4;
/** The noise floor falls at once, and takes about a second to double. */
const NOISE_RISE_PER_FRAME = 1.015;
const MIN_NOISE_LEVEL = 0.0005;
/** How long a duck outlasts its sound, to give the server time for a verdict. */
const HOLD_MS = 400;
const MAX_UNCONFIRMED_MS = 1200;
const MAX_VERDICT_MS = 5000;
const FALSE_ALARM_MARGIN = 1.5;
/** Normal speech is louder than this, so no cough can make the ducker deaf. */
const MAX_FALSE_ALARM_LEVEL = 0.04;
const FALSE_ALARM_DECAY_PER_FRAME = 0.999;

/**
 * Decides when the character's voice is turned down. Any sound ducks it, and the server then rules. A sound that
 * proves to be nothing, such as the voice's own echo, raises the bar for the next one.
 */
export function createDucker(onChange: (ducked: boolean) => void): Ducker {
  let noise = MIN_ONSET_LEVEL;
  let falseAlarmLevel = 0;
  let wasSound = false;
  let duck: { ageMs: number; quietMs: number; peak: number; awaitingVerdict: boolean } | undefined;

  function begin(): void {
    duck = { ageMs: 0, quietMs: 0, peak: 0, awaitingVerdict: false };
    onChange(true);
  }

  function reset(): void {
    if (duck) onChange(false);
    duck = undefined;
  }

  function dismiss(): void {
    falseAlarmLevel = Math.max(
      falseAlarmLevel,
      Math.min(MAX_FALSE_ALARM_LEVEL, (duck?.peak ?? 0) * FALSE_ALARM_MARGIN),
    );
    reset();
  }

  return {
    reset,
    hear({ level, speech, playing }) {
      const loud = level > Math.max(MIN_ONSET_LEVEL, noise * ONSET_OVER_NOISE);
      const sound = (loud || speech) && level > falseAlarmLevel;
      const onset = sound && !wasSound;
      wasSound = sound;
      noise = Math.max(MIN_NOISE_LEVEL, Math.min(level, noise * NOISE_RISE_PER_FRAME));
      falseAlarmLevel *= FALSE_ALARM_DECAY_PER_FRAME;
      if (!playing) return reset();
      if (onset && !duck) begin();
      if (!duck) return;
      duck.ageMs += FRAME_MS;
      duck.quietMs = sound ? 0 : duck.quietMs + FRAME_MS;
      duck.peak = Math.max(duck.peak, level);
      const over = duck.awaitingVerdict
        ? duck.ageMs >= MAX_VERDICT_MS
        : duck.quietMs >= HOLD_MS || duck.ageMs >= MAX_UNCONFIRMED_MS;
      if (over) dismiss();
    },
    overlap(state) {
      if (state === 'dismissed') return dismiss();
      if (!duck) begin();
      if (duck) duck.awaitingVerdict = true;
    },
  };
}
