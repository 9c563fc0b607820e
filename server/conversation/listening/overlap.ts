import { durationMs, type Pcm } from '../../audio/pcm.ts';
import type { Room } from '../room.ts';
import { echoLikeness } from './echo.ts';
import type { Hearing } from './hearing.ts';
import { isHum, isNod, isObjection, isOpener, wordsOf } from './wording.ts';

/** With less of the reply left than this, a "yeah" is an answer to it. */
const ANSWER_WINDOW_MS = 900;
/** A short sound resembles some stretch of any reply by chance, so it has to resemble it more. */
const ECHO_LIKENESS = { short: 0.9, long: 0.8, withSameWords: 0.65 };
const SHORT_SOUND_MS = 700;
/** In a language that the built-in recogniser lacks, speech this long counts without words. */
const SUSTAINED_MS = 900;

export type OverlapVerdict = { kind: 'speech'; text: string } | { kind: 'echo' } | { kind: 'unclear' };

function isQuoted(words: string[], reply: string): boolean {
  const said = new Set(wordsOf(reply));
  return words.filter((word) => said.has(word)).length >= 0.7 * words.length;
}

async function isExpected(room: Room, word: string): Promise<boolean> {
  const { vocabulary, playerPhrases } = (await room.cast(room.settings)).director;
  return [...vocabulary, ...playerPhrases].some((phrase) => wordsOf(phrase).join(' ') === word);
}

/** Tells the player taking the floor from a cough, an "mm-hmm", or the character's own voice in the microphone. */
export async function judgeOverlap(
  { room, playback, ears }: Hearing,
  sound: Pcm,
  hasEnded: boolean,
): Promise<OverlapVerdict> {
  const likeness = echoLikeness(sound, playback.audio);
  if (likeness >= (durationMs(sound) < SHORT_SOUND_MS ? ECHO_LIKENESS.short : ECHO_LIKENESS.long))
    return { kind: 'echo' };

  const { text } = await (await ears.localStt()).transcribe(sound, { signal: room.signal, trimmed: true });
  const mayNod = !hasEnded || playback.remainingMs() > ANSWER_WINDOW_MS;
  const words = wordsOf(text).filter((word) => !isHum(word) && !(mayNod && isNod(word)));
  if (words.length > 0 && likeness >= ECHO_LIKENESS.withSameWords && isQuoted(words, playback.text)) {
    return { kind: durationMs(sound) < SHORT_SOUND_MS ? 'unclear' : 'echo' };
  }

  const isForeign = !/^en\b/i.test(room.settings.language ?? 'en') && durationMs(sound) >= SUSTAINED_MS;
  const [word] = words;
  // The recogniser turns a grunt, or the start of a word, into some word. One alone must be one that makes sense here.
  const isAnswer =
    hasEnded && word !== undefined && (!mayNod || isOpener(word) || (await isExpected(room, word)));
  const isSpeech = isForeign || isAnswer || words.length >= 2 || words.some(isObjection);
  return isSpeech ? { kind: 'speech', text } : { kind: 'unclear' };
}
