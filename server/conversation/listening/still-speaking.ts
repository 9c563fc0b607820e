import type { Pcm } from '../../audio/pcm.ts';
import { SPEECH_RATE } from '../../audio/pcm.ts';
import { resample } from '../../audio/resample.ts';
import { VAD_FRAME_SAMPLES, type Vad } from '../../providers/vad/vad.ts';
import type { ConversationContext } from '../context.ts';
import { toMs } from './context.ts';
import { finishedLogOdds } from './end-of-turn/estimate.ts';
import { promptingOf } from './end-of-turn/prompting.ts';
import { endOfTurnWaitMs, PATIENCE, shortestWaitMs } from './end-of-turn/wait.ts';
import { transcribe } from './recognition.ts';

const RECENT_SECONDS = 8;
/** PUG's SDK asks once, about a second after the speech, and never again. The detector hears less silence than that. */
const LONGEST_WAIT_MS = 750;

/** Applies the end-of-turn rules to the end of a recording, for clients that run their own microphone loop. */
export async function isStillSpeaking(
  context: ConversationContext,
  vad: Vad,
  recording: Pcm,
): Promise<boolean> {
  const recent = recording.samples.subarray(-RECENT_SECONDS * recording.sampleRate);
  const { samples } = resample({ ...recording, samples: recent }, SPEECH_RATE);
  const whole = samples.slice(samples.length % VAD_FRAME_SAMPLES);
  if (whole.length === 0) return false;
  const stream = vad.open();
  const probabilities = await stream.push(whole).finally(() => stream.close());
  const speechEnd =
    (probabilities.findLastIndex((probability) => probability >= 0.5) + 1) * VAD_FRAME_SAMPLES;
  if (speechEnd === 0) return false;

  const silenceMs = toMs(whole.length - speechEnd);
  if (silenceMs < shortestWaitMs(PATIENCE.auto)) return true;
  if (silenceMs >= LONGEST_WAIT_MS) return false;
  const speechStart = probabilities.findIndex((probability) => probability >= 0.5) * VAD_FRAME_SAMPLES;
  const audio = { samples: whole.subarray(speechStart, speechEnd), sampleRate: SPEECH_RATE };
  const heard = transcribe(context, { ...audio, samples: whole }, { signal: context.signal });
  const [text, { planner }] = await Promise.all([heard.text, context.resolveSetup(context.settings)]);
  const logOdds = finishedLogOdds({
    text,
    audio,
    closure: heard.closure,
    prompting: promptingOf(context, planner),
  });
  return text !== '' && silenceMs < endOfTurnWaitMs(logOdds, PATIENCE.auto);
}
