import { setTimeout as sleep } from 'node:timers/promises';
import { concatSamples } from '../../audio/pcm.ts';
import { TablereadError } from '../../runtime/errors.ts';
import type { Worker } from '../../runtime/worker.ts';
import type { SileroJobs } from './silero.worker.ts';
import { SILERO_STATE_LENGTH } from './silero-network.ts';
import { VAD_FRAME_SAMPLES, type Vad } from './vad.ts';

/** A long push goes in slices, so that live microphones get their turn in between. */
const SLICE_SAMPLES = 32 * VAD_FRAME_SAMPLES;
/** Waking the thread costs as much as a frame does, so when microphones meet, the next message waits for more of them. */
const GATHER_MS = 8;

type Request = Parameters<SileroJobs['detect']>[0][number];
type Result = ReturnType<SileroJobs['detect']>[number];

/** Each stream's state stays on this side, so a stream outlives the worker and leaves nothing to free. */
export function createSileroVad(worker: Worker<SileroJobs>): Vad {
  const waiting: { request: Request; resolve(result: Result): void; reject(error: unknown): void }[] = [];
  let sending = false;

  async function detect(requests: Request[]): Promise<Result[]> {
    try {
      return await worker.run('detect', requests);
    } catch (error) {
      if (error instanceof TablereadError && error.code === 'engine_failed')
        return worker.run('detect', requests);
      throw error;
    }
  }

  /** Whatever arrives while one message is out shares the next. */
  async function send(): Promise<void> {
    sending = true;
    while (waiting.length > 0) {
      const batch = waiting.splice(0);
      try {
        const results = await detect(batch.map(({ request }) => request));
        for (const [index, { resolve }] of batch.entries()) resolve(results[index] as Result);
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
      if (batch.length + waiting.length > 1) await sleep(GATHER_MS);
    }
    sending = false;
  }

  function submit(request: Request): Promise<Result> {
    return new Promise((resolve, reject) => {
      waiting.push({ request, resolve, reject });
      if (!sending) void send();
    });
  }

  return {
    open() {
      let state: Float32Array = new Float32Array(SILERO_STATE_LENGTH);
      let closed = false;
      return {
        async push(samples) {
          const parts: Float32Array[] = [];
          for (let start = 0; start < samples.length && !closed; start += SLICE_SAMPLES) {
            // A copy, since a view would be sent with all the audio around it.
            const result = await submit({ samples: samples.slice(start, start + SLICE_SAMPLES), state });
            state = result.state;
            parts.push(result.probabilities);
          }
          return concatSamples(parts);
        },
        close() {
          closed = true;
        },
      };
    },
  };
}
