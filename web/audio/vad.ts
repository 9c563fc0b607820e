import type { VadReport } from './vad.worker.ts';

export interface Vad {
  /** Fetches and starts the model, 17 MB in all. Talking never waits for it, and works if it fails. */
  load(): void;
  push(frame: Float32Array): void;
}

export function createVad(onReport: (report: VadReport) => void): Vad {
  let worker: Worker | undefined;
  let ready = false;
  return {
    load() {
      if (worker || !isSecureContext) return;
      worker = new Worker(new URL('./vad.worker.ts', import.meta.url), { type: 'module' });
      worker.onmessage = ({ data }: MessageEvent<VadReport>) => {
        ready = true;
        onReport(data);
      };
    },
    push(frame) {
      if (ready) worker?.postMessage(frame);
    },
  };
}
