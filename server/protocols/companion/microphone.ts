import { SPEECH_RATE } from '../../audio/pcm.ts';
import type { Conversation } from '../../conversation/conversation.ts';
import { TablereadError } from '../../runtime/errors.ts';
import { type TurnDetection, turnDetectionSchema } from '../../schema/character/turn-detection.ts';

/** Speech is only transcribed: the client decides whether to send the words back as a line. */
export const TRANSCRIBE_ONLY: TurnDetection = turnDetectionSchema.parse({
  type: 'server_vad',
  silence_duration_ms: 650,
  create_response: false,
  interrupt_response: false,
});

/** The text is empty when no words were recognised. */
export type Utterance = { text: string; audioMs?: number } | { error: TablereadError };

/** Each call resolves with the utterances that it completed, and leaves none of them in the history. */
export interface Microphone {
  append(chunks: unknown): Promise<Utterance[]>;
  endSession(): Promise<Utterance[]>;
  /** For those that end between calls, when the client just stops sending. */
  collect(): Promise<Utterance[]>;
}

export function createMicrophone(conversation: Conversation): Microphone {
  const transcripts = new Map<string, Promise<Utterance>>();
  const settlers = new Map<string, (utterance: Utterance) => void>();
  /** `heard` is the silence after an utterance, which needs no answer of its own. */
  let state: 'idle' | 'open' | 'heard' = 'idle';

  conversation.subscribe((event) => {
    if (event.type === 'speech_started' || event.type === 'overlap') state = 'open';
    if (event.type === 'audio_committed') {
      state = 'heard';
      transcripts.set(event.itemId, new Promise((resolve) => settlers.set(event.itemId, resolve)));
    }
    if (event.type === 'transcribed') {
      settlers.get(event.item.id)?.({ text: event.item.text.trim(), audioMs: event.item.audio_ms });
    }
    if (event.type === 'transcription_failed') settlers.get(event.itemId)?.({ error: event.error });
    if (event.type === 'closed') for (const settle of settlers.values()) settle({ text: '' });
  });

  async function collect(): Promise<Utterance[]> {
    const utterances: Utterance[] = [];
    for (const [id, transcript] of transcripts) {
      utterances.push(await transcript);
      transcripts.delete(id);
      settlers.delete(id);
      if (conversation.findItem(id)) await conversation.deleteItem(id);
    }
    return utterances;
  }

  return {
    collect,
    async append(chunks) {
      const samples = readSamples(chunks);
      if (samples.length === 0) return [];
      if (state === 'idle') state = 'open';
      await conversation.listener.append({ samples, sampleRate: SPEECH_RATE });
      return collect();
    },
    async endSession() {
      try {
        if (state === 'open') await conversation.listener.commit();
        return await collect();
      } catch (error) {
        if (error instanceof TablereadError && error.code === 'input_audio_buffer_commit_empty')
          return [{ text: '' }];
        throw error;
      } finally {
        state = 'idle';
        await conversation.listener.clear();
      }
    },
  };
}

/** A chunk is a list of floats, or the index-keyed object that JSON makes of a Float32Array. */
function readSamples(chunks: unknown): Float32Array {
  const invalid = (problem: string): Error => new TablereadError('invalid_value', `audio: ${problem}.`);
  if (!Array.isArray(chunks)) throw invalid('expected a list of chunks of samples');
  const values: unknown[] = chunks.flatMap((chunk) =>
    typeof chunk === 'object' && chunk !== null ? Object.values(chunk) : chunk,
  );
  if (!values.every((value) => typeof value === 'number'))
    throw invalid('each sample is a number from -1 to 1');
  return Float32Array.from(values, (value) => Math.max(-1, Math.min(1, value)));
}
