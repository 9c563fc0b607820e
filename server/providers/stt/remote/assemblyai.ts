import { z } from 'zod';
import { SPEECH_RATE } from '../../../audio/pcm.ts';
import { requireLanguage } from '../../language.ts';
import { type Endpoint, endpointUrl } from '../../remote/endpoint.ts';
import { statusFailure } from '../../remote/failure.ts';
import { parseMessage } from '../../remote/http.ts';
import type { Stt, Transcript } from '../stt.ts';
import { keyTerms } from './key-terms.ts';
import { createLiveStt } from './live.ts';

const SIX_LANGUAGES = ['en', 'es', 'fr', 'de', 'it', 'pt'];
const LANGUAGES = new Map([
  ['universal-streaming-english', ['en']],
  ['universal-streaming-multilingual', SIX_LANGUAGES],
  ['u3-rt-pro', SIX_LANGUAGES],
]);

const messageSchema = z.object({
  type: z.string().optional(),
  error: z.string().optional(),
  turn_order: z.number().default(0),
  end_of_turn: z.boolean().default(false),
  turn_is_formatted: z.boolean().default(false),
  transcript: z.string().default(''),
  words: z.array(z.object({ text: z.string(), start: z.number(), end: z.number() })).default([]),
});

export function createAssemblyAiStt(endpoint: Endpoint, model: string): Stt {
  const languages = LANGUAGES.get(model);
  const stt = createLiveStt(endpoint, model, (options) => {
    requireLanguage({ name: `${endpoint.id}/${model}`, languages }, options.language);
    const query: [string, string][] = [
      ['speech_model', model],
      ['encoding', 'pcm_s16le'],
      ['sample_rate', String(SPEECH_RATE)],
      ['format_turns', 'true'],
    ];
    const terms = keyTerms(options);
    if (terms.length > 0) query.push(['keyterms_prompt', JSON.stringify(terms)]);
    const turns = new Map<number, Required<Omit<Transcript, 'closure'>>>();

    return {
      url: endpointUrl(endpoint, '/ws', query),
      headers: endpoint.key ? { authorization: endpoint.key } : ({} as Record<string, string>),
      flush: '{"type":"ForceEndpoint"}',
      end: '{"type":"Terminate"}',
      alwaysAnswersFlush: false,
      read(text) {
        const message = parseMessage(endpoint, text, messageSchema);
        if (message.error) {
          throw statusFailure(endpoint, /unauthori[sz]ed/i.test(message.error) ? 403 : 400, message.error);
        }
        if (message.type === 'Turn') {
          const words = message.words.map(({ text, start, end }) => ({ text, start_ms: start, end_ms: end }));
          // Until the turn ends, `transcript` leaves out the words that may still change.
          const partial = words.map((word) => word.text).join(' ') || message.transcript;
          turns.set(message.turn_order, { text: message.end_of_turn ? message.transcript : partial, words });
        }
        const spoken = [...turns.values()].filter((turn) => turn.text);
        return {
          transcript: {
            text: spoken.map((turn) => turn.text).join(' '),
            words: spoken.flatMap((turn) => turn.words),
          },
          // A turn ends twice: bare, and then with punctuation.
          flushed: message.end_of_turn && (message.turn_is_formatted || !message.transcript),
          ended: message.type === 'Termination',
        };
      },
    };
  });
  return { ...stt, languages };
}
