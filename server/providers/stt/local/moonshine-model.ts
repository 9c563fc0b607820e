import { integerRow, loadOnnxRuntime, type Tensor } from '../../built-in/onnx-runtime.ts';
import { CACHE_NAMES, CONVOLUTIONS, HEADS, TOKEN_COUNT, WIDTH } from './moonshine-shape.ts';

/** A token, and the one before it. Transcripts that begin alike share their steps. */
export interface Step {
  token: number;
  previous?: Step;
}

/** Gives the log probability of every token after each step. The results last until the next call. */
export type Decode = (steps: Step[]) => Float32Array[];

/** Encodes audio at 16 kHz. The decoder that it returns lasts until the next call. */
export type Encode = (samples: Float32Array) => Decode;

const HIDDEN = -1e9;

function caches(prefix: string, tensor: (index: number) => Tensor): Record<string, Tensor> {
  return Object.fromEntries(CACHE_NAMES.map((name, index) => [`${prefix}_${name}`, tensor(index)]));
}

/** Memory that is used again by every line, and grows as needed. */
function createScratch(): (length: number) => Float32Array {
  let memory = new Float32Array(WIDTH);
  return (length) => {
    if (length > memory.length) {
      const larger = new Float32Array(Math.ceil(length * 1.25));
      larger.set(memory);
      memory = larger;
    }
    return memory.subarray(0, length);
  };
}

export function loadMoonshine(paths: { encoder: string; decoder: string }): Encode {
  const load = loadOnnxRuntime();
  const [runEncoder, runDecoder] = [load(paths.encoder), load(paths.decoder)];
  const audioMemory = CACHE_NAMES.map(createScratch);
  const textMemory = CACHE_NAMES.map(createScratch);
  const resultMemory = createScratch();

  return (samples) => {
    const frames = CONVOLUTIONS.reduce(
      (length, { size, stride }) => Math.floor((length - size) / stride) + 1,
      samples.length,
    );
    const audio = caches('audio', (index) => ({
      data: audioMemory[index]?.(frames * WIDTH) as Float32Array,
      shape: [1, HEADS, frames, WIDTH / HEADS],
    }));
    runEncoder(
      {
        samples: { data: samples, shape: [1, 1, samples.length] },
        positions: integerRow([...Array(frames).keys()]),
      },
      audio,
    );
    /** Where in the text caches each step lies. */
    const places = new Map<Step, number>();

    return (steps) => {
      const past = places.size;
      const total = past + steps.length;
      const mask = new Float32Array(steps.length * total).fill(HIDDEN);
      const positions = steps.map((step, index) => {
        places.set(step, past + index);
        let position = -1;
        for (let seen: Step | undefined = step; seen; seen = seen.previous, position++)
          mask[index * total + (places.get(seen) as number)] = 0;
        return position;
      });
      const text =
        (from: number, to: number) =>
        (index: number): Tensor => ({
          data: textMemory[index]?.(total * WIDTH).subarray(from * WIDTH, to * WIDTH) as Float32Array,
          shape: [1, to - from, WIDTH],
        });
      const results = resultMemory(steps.length * TOKEN_COUNT);
      runDecoder(
        {
          tokens: integerRow(steps.map(({ token }) => token)),
          positions: integerRow(positions),
          mask: { data: mask, shape: [1, 1, steps.length, total] },
          ...audio,
          ...caches('past', text(0, past)),
        },
        {
          log_probabilities: { data: results, shape: [1, steps.length, TOKEN_COUNT] },
          ...caches('new', text(past, total)),
        },
      );
      return steps.map((_, index) => results.subarray(index * TOKEN_COUNT, (index + 1) * TOKEN_COUNT));
    };
  };
}
