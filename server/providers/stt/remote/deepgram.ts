import { z } from 'zod';
import { SPEECH_RATE } from '../../../audio/pcm.ts';
import type { CallOptions } from '../../call.ts';
import { singleCall } from '../../remote/attempts.ts';
import { authorization, type Endpoint, endpointUrl } from '../../remote/endpoint.ts';
import { statusFailure } from '../../remote/failure.ts';
import { parseMessage, requestJson } from '../../remote/http.ts';
import type { Stt, Transcript } from '../stt.ts';
import { keyTerms } from './key-terms.ts';
import { createLiveStt } from './live.ts';

const wordSchema = z.object({
  word: z.string(),
  punctuated_word: z.string().optional(),
  start: z.number(),
  end: z.number(),
});
const messageSchema = z.object({
  type: z.string(),
  description: z.string().default(''),
  is_final: z.boolean().optional(),
  from_finalize: z.boolean().optional(),
  // Other types of message use `channel` for a list of numbers.
  channel: z
    .object({
      alternatives: z.array(z.object({ transcript: z.string(), words: z.array(wordSchema).default([]) })),
    })
    .optional()
    .catch(undefined),
});
const modelsSchema = z.object({
  stt: z.array(z.object({ canonical_name: z.string(), streaming: z.boolean() })),
});

export async function listDeepgramModels(endpoint: Endpoint, options: CallOptions): Promise<string[]> {
  const http = { path: '/models', headers: authorization(endpoint, 'Token') };
  const { stt } = await singleCall(endpoint, options, (attempt) => requestJson(attempt, http, modelsSchema));
  // Flux speaks another protocol.
  const usable = stt.filter((model) => model.streaming && !model.canonical_name.startsWith('flux'));
  return usable.map((model) => model.canonical_name);
}

export function createDeepgramStt(endpoint: Endpoint, model: string): Stt {
  return createLiveStt(endpoint, model, (options) => {
    const termParameter = model.startsWith('nova-3') ? 'keyterm' : 'keywords';
    const query: [string, string][] = [
      ['model', model],
      ['encoding', 'linear16'],
      ['sample_rate', String(SPEECH_RATE)],
      ['punctuate', 'true'],
      ['interim_results', 'true'],
      ...keyTerms(options).map((term): [string, string] => [termParameter, term]),
    ];
    if (options.language) query.push(['language', options.language]);
    let settled: Required<Omit<Transcript, 'closure'>> = { text: '', words: [] };
    let transcript = settled;

    return {
      url: endpointUrl(endpoint, '/listen', query),
      headers: authorization(endpoint, 'Token'),
      flush: '{"type":"Finalize"}',
      keepAlive: '{"type":"KeepAlive"}',
      end: '{"type":"CloseStream"}',
      alwaysAnswersFlush: false,
      read(text) {
        const message = parseMessage(endpoint, text, messageSchema);
        if (message.type === 'Error') throw statusFailure(endpoint, 400, message.description);
        const best = message.channel?.alternatives[0];
        if (best) {
          const words = best.words.map(({ word, punctuated_word, start, end }) => ({
            text: punctuated_word ?? word,
            start_ms: Math.round(start * 1000),
            end_ms: Math.round(end * 1000),
          }));
          transcript = {
            text: `${settled.text} ${best.transcript}`.trim(),
            words: [...settled.words, ...words],
          };
          if (message.is_final) settled = transcript;
        }
        return { transcript, flushed: message.from_finalize };
      },
    };
  });
}
