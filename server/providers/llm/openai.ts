import type { CallOptions } from '../call.ts';
import { type Attempt, streamCall } from '../remote/attempts.ts';
import { authorization, type Endpoint, remoteProvider } from '../remote/endpoint.ts';
import { ProviderFailure } from '../remote/failure.ts';
import { type HttpReply, send } from '../remote/http.ts';
import type { Llm, LlmRequest } from './llm.ts';
import { readChatReply } from './openai-reply.ts';
import { chatRequestBody, type Dialect, OPTIONAL_FIELDS, type OptionalField } from './openai-request.ts';

export interface OpenAiLlmOptions {
  contextTokens?: number;
  path?: string;
  authScheme?: string;
  /** The model as the request spells it, where that differs from its name here. */
  wireModel?: string;
}

/** Chat Completions, as OpenAI and the many servers that follow it speak it. */
export function createOpenAiLlm(
  endpoint: Endpoint,
  model: string,
  { contextTokens = 8192, path = '/chat/completions', authScheme, wireModel = model }: OpenAiLlmOptions = {},
): Llm {
  const dialect: Dialect = { refused: new Set(), callExtras: new Map() };
  const headers = authorization(endpoint, authScheme);

  async function open(attempt: Attempt, request: LlmRequest, options: CallOptions): Promise<HttpReply> {
    const json = chatRequestBody(wireModel, request, dialect);
    try {
      return await send(attempt, { path, headers, json });
    } catch (error) {
      const field = OPTIONAL_FIELDS.find((name) => json[name] !== undefined && isRefusalOf(name, error));
      if (!field) throw error;
      dialect.refused.add(field);
      options.note?.({
        kind: 'retry',
        message: `${model} does not take "${field}", so it is no longer sent.`,
      });
      return open(attempt, request, options);
    }
  }

  return {
    ...remoteProvider(endpoint, model),
    contextTokens,
    stream: (request, options) =>
      streamCall(endpoint, options, async function* (attempt) {
        yield* readChatReply(attempt, await open(attempt, request, options), dialect);
      }),
  };
}

/** Tells "this model has no such field" from "this value is out of range", which the caller should see. */
function isRefusalOf(field: OptionalField, error: unknown): boolean {
  if (!(error instanceof ProviderFailure) || ![400, 422].includes(error.upstreamStatus ?? 0)) return false;
  if (field === 'max_tokens') return /use .?max_completion_tokens/i.test(error.message);
  return (
    error.message.includes(field) && /support|unknown|unrecogni[sz]ed|not permitted/i.test(error.message)
  );
}
