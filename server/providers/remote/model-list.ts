import { z } from 'zod';
import type { CallOptions } from '../call.ts';
import { singleCall } from './attempts.ts';
import { authorization, type Endpoint } from './endpoint.ts';
import { type HttpRequest, requestJson } from './http.ts';

const listSchema = z.object({ data: z.array(z.object({ id: z.string() })).nullable() });

/** Reads a list in OpenAI's shape, which Anthropic shares. */
export async function listModels(
  endpoint: Endpoint,
  options: CallOptions,
  http: HttpRequest = { path: '/models', headers: authorization(endpoint) },
): Promise<string[]> {
  const { data } = await singleCall(endpoint, options, (attempt) => requestJson(attempt, http, listSchema));
  return (data ?? []).map(({ id }) => id);
}
