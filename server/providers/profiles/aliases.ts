/** Recognisers that Inworld's and OpenAI's clients name. */
const WELL_KNOWN_STT = new Set([
  'assemblyai/u3-rt-pro',
  'assemblyai/universal-streaming-multilingual',
  'assemblyai/universal-streaming-english',
  'inworld/inworld-stt-1',
  'soniox/stt-rt-v4',
  'groq/whisper-large-v3',
  'groq/whisper-large-v3-turbo',
]);

const OPENAI_STT =
  /^(openai\/)?(whisper-1|gpt-realtime-whisper|gpt-4o(-mini)?-transcribe(-diarize|-latest|-\d{4}-\d\d-\d\d)?)$/;

/** Any language model or voice model name may stand for what the profile has. Only these recogniser names may. */
export function isSttAlias(name: string): boolean {
  return WELL_KNOWN_STT.has(name) || OPENAI_STT.test(name);
}
