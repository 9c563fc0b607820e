import { TablereadError } from '../runtime/errors.ts';
import { concatSamples, type Pcm } from './pcm.ts';

export interface Resampler {
  /** Returns the samples that are ready. About a millisecond is held back until more arrives. */
  push(samples: Float32Array): Float32Array;
  /** Returns what was held back, and starts afresh. */
  flush(): Float32Array;
}

const MIN_RATE = 4_000;
const MAX_RATE = 384_000;
const ZERO_CROSSINGS = 16;
/** The share of the lower Nyquist frequency that is kept. */
const PASSBAND = 0.93;
/** Rates with no small common divisor share their nearest phases. */
const MAX_PHASES = 640;
const MAX_CACHED_KERNELS = 32;

interface Kernel {
  /** One row of `taps` weights for each phase. */
  weights: Float32Array;
  taps: number;
  phases: number;
  up: number;
  down: number;
}

const kernels = new Map<string, Kernel>();

export function checkSampleRate(rate: number): void {
  if (Number.isInteger(rate) && rate >= MIN_RATE && rate <= MAX_RATE) return;
  throw new TablereadError(
    'invalid_audio',
    `A sample rate of ${rate} Hz is not supported. Use a whole number from ${MIN_RATE} to ${MAX_RATE}.`,
  );
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** A Blackman-windowed sinc, with each phase scaled to a gain of one. */
function designKernel(from: number, to: number): Kernel {
  const up = to / gcd(from, to);
  const down = from / gcd(from, to);
  const scale = Math.min(1, to / from);
  const half = Math.ceil(ZERO_CROSSINGS / scale);
  const taps = 2 * half;
  const phases = Math.min(up, MAX_PHASES);
  const weights = new Float32Array(phases * taps);
  for (let phase = 0; phase < phases; phase++) {
    const row = Float64Array.from({ length: taps }, (_, tap) => {
      const angle = Math.PI * (tap - (half - 1) - phase / phases);
      const window = 0.42 + 0.5 * Math.cos(angle / half) + 0.08 * Math.cos((2 * angle) / half);
      const x = angle * scale * PASSBAND;
      return window * (x === 0 ? 1 : Math.sin(x) / x);
    });
    const gain = row.reduce((sum, weight) => sum + weight, 0);
    weights.set(
      row.map((weight) => weight / gain),
      phase * taps,
    );
  }
  return { weights, taps, phases, up, down };
}

function kernelFor(from: number, to: number): Kernel {
  const key = `${from}>${to}`;
  const kernel = kernels.get(key) ?? designKernel(from, to);
  if (kernels.size >= MAX_CACHED_KERNELS && !kernels.has(key)) kernels.clear();
  kernels.set(key, kernel);
  return kernel;
}

/** Band-limited and without delay: the output does not depend on how the input is cut into chunks. */
export function createResampler(from: number, to: number): Resampler {
  checkSampleRate(from);
  checkSampleRate(to);
  if (from === to) return { push: (samples) => samples, flush: () => new Float32Array(0) };

  const { weights, taps, phases, up, down } = kernelFor(from, to);
  const leadIn = (): Float32Array => new Float32Array(taps / 2 - 1);
  let held = leadIn();
  /** Where the next output sample's window starts in `held`, in units of 1/up of a sample. */
  let position = 0;

  function push(samples: Float32Array): Float32Array {
    const input = concatSamples([held, samples]);
    const output = new Float32Array(
      Math.max(0, Math.ceil(((input.length - taps + 1) * up - position) / down)),
    );
    let start = Math.floor(position / up);
    let fraction = position % up;
    for (let index = 0; index < output.length; index++) {
      const row = (phases === up ? fraction : Math.floor((fraction * phases) / up)) * taps;
      let even = 0;
      let odd = 0;
      for (let tap = 0; tap < taps; tap += 2) {
        even += (input[start + tap] as number) * (weights[row + tap] as number);
        odd += (input[start + tap + 1] as number) * (weights[row + tap + 1] as number);
      }
      output[index] = even + odd;
      fraction += down;
      start += (fraction / up) | 0;
      fraction %= up;
    }
    held = input.slice(start);
    position = fraction;
    return output;
  }

  return {
    push,
    flush() {
      const rest = push(new Float32Array(taps / 2));
      held = leadIn();
      position = 0;
      return rest;
    },
  };
}

export function resample(pcm: Pcm, sampleRate: number): Pcm {
  if (pcm.sampleRate === sampleRate) return pcm;
  const resampler = createResampler(pcm.sampleRate, sampleRate);
  return { samples: concatSamples([resampler.push(pcm.samples), resampler.flush()]), sampleRate };
}
