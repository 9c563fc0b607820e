import { type Dispatcher, type FormData, request } from 'undici';
import type { z } from 'zod';
import type { Attempt } from './attempts.ts';
import { type Endpoint, endpointUrl } from './endpoint.ts';
import { errorText, networkFailure, ProviderFailure, replyFailure, statusFailure } from './failure.ts';

const MAX_REPLY_BYTES = 64 * 2 ** 20;
/** For one JSON document, event or line. */
export const MAX_MESSAGE_BYTES = 16 * 2 ** 20;
const MAX_ERROR_BYTES = 64 * 2 ** 10;
const DRAIN_MS = 1000;

export interface HttpRequest {
  path: string;
  query?: [string, string][];
  headers: Record<string, string>;
  /** Either body makes the request a POST. */
  json?: unknown;
  form?: FormData;
}

export interface HttpReply {
  contentType: string;
  body: AsyncIterable<Uint8Array>;
}

/** A game that cuts a line to length can leave half an emoji, and servers refuse every request that holds it. */
export const wellFormedJson = (value: unknown): string =>
  JSON.stringify(value, (_key, own) => (typeof own === 'string' ? own.toWellFormed() : own));

/** Follows no redirect, so a key goes only to the address that it was entered for. */
export async function send(
  attempt: Attempt,
  { path, query, headers, json, form }: HttpRequest,
): Promise<HttpReply> {
  const { endpoint, signal } = attempt;
  signal.throwIfAborted();
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  signal.addEventListener('abort', abort);
  const body = json === undefined ? form : wellFormedJson(json);
  const response = await request(endpointUrl(endpoint, path, query), {
    method: body ? 'POST' : 'GET',
    headers: json === undefined ? headers : { 'content-type': 'application/json', ...headers },
    body,
    signal: controller.signal,
    dispatcher: endpoint.connections.dispatcher,
  }).catch((error: unknown) => {
    throw networkFailure(endpoint, error);
  });
  // A failure between reads is raised by the next read.
  response.body.on('error', () => {});

  async function* read(): AsyncGenerator<Uint8Array> {
    let bytes = 0;
    try {
      for await (const chunk of response.body.iterator({ destroyOnReturn: false })) {
        bytes += chunk.length;
        if (bytes > MAX_REPLY_BYTES) throw tooLarge(endpoint, MAX_REPLY_BYTES);
        yield chunk;
      }
    } catch (error) {
      throw error instanceof ProviderFailure ? error : networkFailure(endpoint, error);
    } finally {
      // A reader that stops at an end marker leaves a few bytes. Draining them keeps the connection for the next call.
      signal.removeEventListener('abort', abort);
      const drain = { limit: MAX_ERROR_BYTES, signal: AbortSignal.timeout(DRAIN_MS) };
      if (!response.body.destroyed) response.body.dump(drain).catch(abort);
    }
  }

  if (response.statusCode >= 300) {
    const text = await readText(endpoint, read(), MAX_ERROR_BYTES).catch(() => '');
    const waitMs = retryAfterMs(response.headers, endpoint.clock.now());
    throw statusFailure(endpoint, response.statusCode, errorBodyText(text), waitMs);
  }
  return { contentType: String(response.headers['content-type'] ?? ''), body: read() };
}

export async function requestJson<T>(attempt: Attempt, http: HttpRequest, schema: z.ZodType<T>): Promise<T> {
  const { body } = await send(attempt, http);
  return parseMessage(attempt.endpoint, await readText(attempt.endpoint, body), schema);
}

export function parseMessage<T>(endpoint: Endpoint, text: string, schema: z.ZodType<T>): T {
  const json = parseJson(text);
  if (json === undefined) throw replyFailure(endpoint, 'sent something that is not JSON. Check its address');
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const field = parsed.error.issues[0]?.path.join('.');
  throw replyFailure(endpoint, `sent a reply of an unexpected shape${field ? `, at "${field}"` : ''}`);
}

export async function readText(
  endpoint: Endpoint,
  body: AsyncIterable<Uint8Array>,
  maxBytes = MAX_MESSAGE_BYTES,
): Promise<string> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of body) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw tooLarge(endpoint, maxBytes);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

export function tooLarge(endpoint: Endpoint, maxBytes: number): ProviderFailure {
  return replyFailure(endpoint, `sent more than the limit of ${maxBytes / 2 ** 20} MiB`);
}

export function retryAfterMs(headers: Dispatcher.ResponseData['headers'], now: number): number | undefined {
  const exact = Number(headers['retry-after-ms']);
  if (exact >= 0) return exact;
  const header = String(headers['retry-after']);
  const ms = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return Number.isNaN(ms) ? undefined : Math.max(0, Math.round(ms));
}

export function errorBodyText(text: string): string {
  const json = parseJson(text);
  if (json !== undefined) return errorText(json);
  return text.trimStart().startsWith('<') ? '' : text;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
