import { durationMs, type Pcm } from '../../audio/pcm.ts';
import type { Listener } from '../../conversation/conversation.ts';

/** How far a client may get ahead of speech detection before its frames wait. */
const MAX_AHEAD_MS = 5000;

export interface Microphone {
  /** Resolves when the next frame may be handled, which is usually at once. A failure goes to `onError`. */
  append(audio: Pcm, onError: (error: unknown) => void): Promise<void>;
  /** Resolves once all audio so far has been examined. */
  settled(): Promise<void>;
}

export function createMicrophone(listener: Listener): Microphone {
  let aheadMs = 0;
  let latest = Promise.resolve();

  return {
    settled: () => latest,
    async append(audio, onError) {
      aheadMs += durationMs(audio);
      latest = listener
        .append(audio)
        .catch(onError)
        .finally(() => {
          aheadMs -= durationMs(audio);
        });
      if (aheadMs > MAX_AHEAD_MS) await latest;
    },
  };
}
