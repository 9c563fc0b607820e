import { createResampler, type Resampler } from '../../server/audio/resample.ts';
import { WIRE_RATE } from './frames.ts';

export type PlaybackCommand =
  | { type: 'push'; id: string; samples: Float32Array }
  /** No more audio will come for this clip. */
  | { type: 'end'; id: string }
  | { type: 'stop' };

export interface PlaybackProgress {
  id: string;
  /** Counts rendered samples, so a wait for the network does not move it. */
  playedMs: number;
  finished: boolean;
}

export interface PlaybackQueue {
  command(command: PlaybackCommand): void;
  render(output: Float32Array): void;
}

interface Clip {
  id: string;
  /** At the wire's rate. */
  chunks: Float32Array[];
  resampler: Resampler;
  ready: Float32Array;
  played: number;
  reported: number;
  state: 'open' | 'ended' | 'flushed';
}

const REPORT_EVERY_MS = 20;
/** Resampling a whole sentence at once would overrun the audio thread's deadline. */
const SLICE_SAMPLES = 256;
const FADE_OUT_MS = 2;

/** Plays clips one after another, each from its first sample with no buffering. */
export function createPlaybackQueue(
  rate: number,
  report: (progress: PlaybackProgress) => void,
): PlaybackQueue {
  let clips: Clip[] = [];
  let lastSample = 0;
  const decay = Math.exp(-1000 / (FADE_OUT_MS * rate));

  function refill(clip: Clip): boolean {
    const [chunk] = clip.chunks;
    if (chunk) {
      clip.ready = clip.resampler.push(chunk.subarray(0, SLICE_SAMPLES));
      if (chunk.length > SLICE_SAMPLES) clip.chunks[0] = chunk.subarray(SLICE_SAMPLES);
      else clip.chunks.shift();
      return true;
    }
    if (clip.state !== 'ended') return false;
    clip.ready = clip.resampler.flush();
    clip.state = 'flushed';
    return true;
  }

  function renderClip(clip: Clip, output: Float32Array): number {
    let written = 0;
    while (written < output.length && (clip.ready.length > 0 || refill(clip))) {
      const part = clip.ready.subarray(0, output.length - written);
      output.set(part, written);
      written += part.length;
      clip.ready = clip.ready.subarray(part.length);
    }
    clip.played += written;
    const finished = clip.state === 'flushed' && clip.ready.length === 0;
    if (finished) clips.shift();
    if (finished || clip.played - clip.reported >= (rate * REPORT_EVERY_MS) / 1000) {
      clip.reported = clip.played;
      report({ id: clip.id, playedMs: (clip.played * 1000) / rate, finished });
    }
    return written;
  }

  return {
    command(command) {
      if (command.type === 'stop') {
        clips = [];
        return;
      }
      const clip = clips.find(({ id }) => id === command.id);
      if (command.type === 'end') {
        if (clip?.state === 'open') clip.state = 'ended';
      } else if (clip) clip.chunks.push(command.samples);
      else {
        clips.push({
          id: command.id,
          chunks: [command.samples],
          resampler: createResampler(WIRE_RATE, rate),
          ready: new Float32Array(0),
          played: 0,
          reported: 0,
          state: 'open',
        });
      }
    },
    render(output) {
      const written = clips[0] ? renderClip(clips[0], output) : 0;
      lastSample = output[written - 1] ?? lastSample;
      // Dropping straight to zero would click.
      for (let index = written; index < output.length; index++) {
        lastSample = Math.abs(lastSample) < 1e-5 ? 0 : lastSample * decay;
        output[index] = lastSample;
      }
    },
  };
}
