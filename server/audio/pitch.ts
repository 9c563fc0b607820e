import type { Pcm } from './pcm.ts';
import { resample } from './resample.ts';

const RATE = 4_000;
const WINDOW = 120;
const HOP = 80;
const MIN_LAG = RATE / 500;
const MAX_LAG = Math.round(RATE / 55);
/** A frame counts as voiced when it differs this little from itself one period later. */
const VOICED_BELOW = 0.2;
const MIN_VOICED_FRAMES = 10;

/** The YIN estimate of one frame's period, in samples. */
function periodAt(samples: Float32Array, start: number): number | undefined {
  const scores = [1];
  let total = 0;
  for (let lag = 1; lag <= MAX_LAG; lag++) {
    let difference = 0;
    for (let at = start; at < start + WINDOW; at++)
      difference += ((samples[at] as number) - (samples[at + lag] as number)) ** 2;
    total += difference;
    scores.push((difference * lag) / total);
    const [before = 1, dip = 1, after = 1] = scores.slice(-3);
    if (lag > MIN_LAG && dip < VOICED_BELOW && dip <= after && dip < before) {
      return lag - 1 + (before - after) / (2 * (before - 2 * dip + after));
    }
  }
  return undefined;
}

/** The median pitch in hertz, or undefined when too little of the audio is voiced. */
export function medianPitchHz(pcm: Pcm): number | undefined {
  const { samples } = resample(pcm, RATE);
  const pitches: number[] = [];
  for (let start = 0; start + WINDOW + MAX_LAG < samples.length; start += HOP) {
    const period = periodAt(samples, start);
    if (period) pitches.push(RATE / period);
  }
  return pitches.length < MIN_VOICED_FRAMES ? undefined : pitches.sort((a, b) => a - b)[pitches.length >> 1];
}
