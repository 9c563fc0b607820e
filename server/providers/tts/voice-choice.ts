import { TablereadError } from '../../runtime/errors.ts';
import { voiceGender } from '../voices/aliases.ts';
import type { TtsOptions, VoiceInfo } from './tts.ts';

export interface VoiceDefaults {
  feminine?: string;
  masculine?: string;
}

const isMasculine = ({ description }: VoiceInfo): boolean => /\b(man|male)\b/i.test(description);

/** A character written for a well-known voice keeps a man's or a woman's voice on an engine that lacks it. */
export function chooseVoice(
  engine: string,
  voices: VoiceInfo[],
  defaults: VoiceDefaults,
  options: TtsOptions,
): string {
  const wanted = options.voice;
  const lower = wanted?.toLowerCase();
  const named =
    voices.find(({ id }) => id === wanted) ??
    voices.find(({ id, name }) => id.toLowerCase() === lower || name.toLowerCase() === lower);
  if (named) return named.id;

  const gender = voiceGender(wanted ?? '');
  // With no list to check against, only the vendor can tell.
  if (voices.length === 0 && wanted && !gender) return wanted;
  const masculine = gender === 'male';
  const preferred = masculine ? defaults.masculine : defaults.feminine;
  const fitting =
    voices.find(({ id }) => id === preferred) ?? voices.find((voice) => isMasculine(voice) === masculine);
  const chosen = (fitting ?? voices[0])?.id ?? preferred;
  if (!chosen) {
    throw new TablereadError('voice_not_found', `${engine} lists no voices. Give the character a voice id.`, {
      param: 'voice',
    });
  }
  if (wanted) {
    const message = `${engine} has no voice "${wanted}", so ${fitting?.name ?? chosen} spoke.`;
    options.note?.({ kind: 'alias', message, ran: { service: 'voice', name: chosen } });
  }
  return chosen;
}
