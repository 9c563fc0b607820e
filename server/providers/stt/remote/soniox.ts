import { z } from 'zod';
import { SPEECH_RATE } from '../../../audio/pcm.ts';
import { primaryLanguage } from '../../language.ts';
import { authorization, type Endpoint, endpointUrl } from '../../remote/endpoint.ts';
import { statusFailure } from '../../remote/failure.ts';
import { parseMessage, wellFormedJson } from '../../remote/http.ts';
import type { Stt, Transcript } from '../stt.ts';
import { keyTerms } from './key-terms.ts';
import { createLiveStt } from './live.ts';

const FLUSH_MARKER = '<fin>';
const MARKERS = new Set([FLUSH_MARKER, '<end>']);

const tokenSchema = z.object({
  text: z.string(),
  is_final: z.boolean().default(false),
  start_ms: z.number().default(0),
  end_ms: z.number().default(0),
});
const messageSchema = z.object({
  tokens: z.array(tokenSchema).default([]),
  finished: z.boolean().optional(),
  error_code: z.number().nullish(),
  error_message: z.string().nullish(),
});

type Token = z.output<typeof tokenSchema>;

export function createSonioxStt(endpoint: Endpoint, model: string): Stt {
  return createLiveStt(endpoint, model, (options) => {
    const language = primaryLanguage(options.language);
    const terms = keyTerms(options);
    const settled: Token[] = [];

    return {
      url: endpointUrl(endpoint, '/transcribe-websocket'),
      headers: authorization(endpoint),
      opening: wellFormedJson({
        model,
        audio_format: 'pcm_s16le',
        sample_rate: SPEECH_RATE,
        num_channels: 1,
        language_hints: language && [language],
        context: terms.length > 0 || options.prompt ? { terms, text: options.prompt } : undefined,
      }),
      flush: '{"type":"finalize"}',
      keepAlive: '{"type":"keepalive"}',
      end: '',
      alwaysAnswersFlush: true,
      read(text) {
        const { tokens, finished, error_code, error_message } = parseMessage(endpoint, text, messageSchema);
        if (error_code) throw statusFailure(endpoint, error_code, error_message ?? '');
        const spoken = tokens.filter((token) => !MARKERS.has(token.text));
        // A final token comes once. The others come again in each message until they are final.
        settled.push(...spoken.filter((token) => token.is_final));
        return {
          transcript: joinTokens([...settled, ...spoken.filter((token) => !token.is_final)]),
          flushed: tokens.some((token) => token.text === FLUSH_MARKER),
          ended: finished,
        };
      },
    };
  });
}

/** Tokens are parts of words. A space starts the next word. */
function joinTokens(tokens: Token[]): Transcript {
  const words: NonNullable<Transcript['words']> = [];
  for (const { text, start_ms, end_ms } of tokens) {
    const last = words.at(-1);
    if (!last || /^\s/.test(text)) words.push({ text: text.trim(), start_ms, end_ms });
    else Object.assign(last, { text: last.text + text, end_ms });
  }
  const said = words.filter((word) => word.text);
  return { text: said.map((word) => word.text).join(' '), words: said };
}
