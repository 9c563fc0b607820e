import { setTimeout as sleep } from 'node:timers/promises';
import { type Pcm, SPEECH_RATE } from '../../../server/audio/pcm.ts';
import { resample } from '../../../server/audio/resample.ts';
import { VAD_FRAME_SAMPLES, type Vad } from '../../../server/providers/vad/vad.ts';

const CHUNK_MS = 20;
const GIVE_UP_MS = 6000;
/** -40 dB of full scale. */
const AUDIBLE = 0.01;
const SPEECH_RANGE_DB = 30;

/** What a voice stack reports while it listens. */
export interface Observer {
  /** It has decided that the player's turn is over. Returns the sink for the audio of its reply to that turn. */
  turnEnded(): (audio: Pcm) => void;
}

export interface Call {
  hear(chunk: Pcm): void;
  hangUp(): Promise<void>;
}

export type Contender = (observer: Observer) => Promise<Call>;

export interface Result {
  /** Infinite when no reply came. */
  latencyMs: number;
  isSplit: boolean;
}

/** The last 10 ms that are within 30 dB of the loudest speech, and no later than the detector's last speech. */
export async function lastSpeechMs(audio: Pcm, vad: Vad): Promise<number> {
  const { samples } = resample(audio, SPEECH_RATE);
  const stream = vad.open();
  const probabilities = await stream.push(
    samples.slice(0, samples.length - (samples.length % VAD_FRAME_SAMPLES)),
  );
  stream.close();
  const step = SPEECH_RATE / 100;
  const energies = Array.from({ length: Math.floor(samples.length / step) }, (_, index) =>
    (probabilities[Math.floor((index * step) / VAD_FRAME_SAMPLES)] ?? 0) < 0.5
      ? 0
      : samples.subarray(index * step, (index + 1) * step).reduce((sum, sample) => sum + sample * sample, 0),
  );
  const floor = Math.max(...energies) / 10 ** (SPEECH_RANGE_DB / 10);
  return (energies.findLastIndex((energy) => energy > floor) + 1) * 10;
}

/** Plays a clip, then silence, in real time, and times the reply to the turn that holds the clip's end. */
export async function runTrial(contender: Contender, audio: Pcm, speechEndMs: number): Promise<Result> {
  let speechEndsAt = Number.POSITIVE_INFINITY;
  let audibleAt: number | undefined;
  let turns = 0;
  let endedEarly = false;
  const call = await contender({
    turnEnded() {
      const turn = ++turns;
      const isEarly = performance.now() < speechEndsAt;
      endedEarly ||= isEarly;
      let playsAt = 0;
      return ({ samples, sampleRate }) => {
        playsAt = Math.max(playsAt, performance.now());
        const first = samples.findIndex((sample) => Math.abs(sample) > AUDIBLE);
        if (first >= 0 && !isEarly && turn === turns) audibleAt ??= playsAt + (first * 1000) / sampleRate;
        playsAt += (samples.length * 1000) / sampleRate;
      };
    },
  });

  const startedAt = performance.now();
  speechEndsAt = startedAt + speechEndMs;
  const step = (audio.sampleRate * CHUNK_MS) / 1000;
  for (let chunk = 0; audibleAt === undefined && chunk * CHUNK_MS < speechEndMs + GIVE_UP_MS; chunk++) {
    const samples = new Float32Array(step);
    samples.set(audio.samples.subarray(chunk * step, (chunk + 1) * step));
    const waitMs = startedAt + (chunk + 1) * CHUNK_MS - performance.now();
    if (waitMs > 0) await sleep(waitMs);
    call.hear({ samples, sampleRate: audio.sampleRate });
  }
  await call.hangUp();
  return {
    latencyMs: (audibleAt ?? Number.POSITIVE_INFINITY) - speechEndsAt,
    isSplit: endedEarly || turns > 1,
  };
}
