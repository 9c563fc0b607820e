import { setImmediate } from 'node:timers/promises';
import { concatSamples, type Pcm } from './pcm.ts';
import { createResampler } from './resample.ts';

const SLICE_SECONDS = 2;

/** For audio of any length: the event loop gets a turn after every few seconds of it. */
export async function resampleInSlices(pcm: Pcm, sampleRate: number): Promise<Pcm> {
  if (pcm.sampleRate === sampleRate) return pcm;
  const resampler = createResampler(pcm.sampleRate, sampleRate);
  const slice = SLICE_SECONDS * pcm.sampleRate;
  const parts: Float32Array[] = [];
  for (let start = 0; start < pcm.samples.length; start += slice) {
    if (start > 0) await setImmediate();
    parts.push(resampler.push(pcm.samples.subarray(start, start + slice)));
  }
  return { samples: concatSamples([...parts, resampler.flush()]), sampleRate };
}
