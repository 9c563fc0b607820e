import type { LlmRequest } from '../../providers/llm/llm.ts';
import { createDialect } from '../../providers/llm/openai-dialect.ts';
import { chatRequestBody } from '../../providers/llm/openai-request.ts';
import { wellFormedJson } from '../../providers/remote/http.ts';
import { TablereadError } from '../../runtime/errors.ts';

/** What real servers refuse in a Chat Completions request, in their own words. */

interface WireCall {
  id: string;
  function: { name: string; arguments: string };
}

export interface ChatBody {
  model: string;
  messages: { role: string; content: unknown; tool_calls?: WireCall[]; tool_call_id?: string }[];
  tools?: { type: 'function'; function: { name: string } }[];
  tool_choice?: unknown;
  temperature?: number;
  max_tokens?: number;
  max_completion_tokens?: number;
  stop?: string[];
  reasoning_effort?: string;
}

export const OVERFLOW_WORDINGS = {
  openai: (sent: number, limit: number) =>
    `This model's maximum context length is ${limit} tokens. However, your messages resulted in ${sent} tokens.`,
  'llama.cpp': (sent: number, limit: number) =>
    `request (${sent} tokens) exceeds the available context size (${limit} tokens), try increasing it`,
  anthropic: (sent: number, limit: number) => `prompt is too long: ${sent} tokens > ${limit} maximum`,
  gemini: (sent: number, limit: number) =>
    `The input token count (${sent}) exceeds the maximum number of tokens allowed (${limit}).`,
  groq: () => 'Please reduce the length of the messages or completion.',
};

export interface Strictness {
  /** Defaults to 8,192. */
  contextTokens?: number;
  overflowWording?: keyof typeof OVERFLOW_WORDINGS;
  /** Adds the demands that only one family makes. */
  family?: 'gemma-2' | 'mistral' | 'openai-reasoning' | 'gpt-oss';
}

const IMAGE_TOKENS = 765;
const NAME = /^[\w-]{1,64}$/;

/** Counts by bytes, and so a little above the product's estimate, as a real tokenizer often does. */
function countTokens({ messages, tools }: ChatBody): number {
  let images = 0;
  const withoutImages = (key: string, value: unknown): unknown => (key === 'image_url' ? ++images : value);
  const parts = messages.map(({ content, tool_calls }) => [
    content,
    tool_calls?.map((call) => call.function),
  ]);
  const bytes = Buffer.byteLength(JSON.stringify([parts, tools], withoutImages));
  return Math.ceil(bytes / 3.8) + images * IMAGE_TOKENS;
}

function isJsonObject(text: string): boolean {
  try {
    return JSON.parse(text)?.constructor === Object;
  } catch {
    return false;
  }
}

/** Gemma's and Mistral's chat templates, and OpenAI's and Mistral's checks of tool calls. */
function orderRefusal(messages: ChatBody['messages']): string | undefined {
  const turns = messages[0]?.role === 'system' ? messages.slice(1) : messages;
  const unanswered = new Set<string>();
  let previous = 'assistant';
  for (const { role, content, tool_calls = [], tool_call_id = '' } of turns) {
    if (role === 'tool') {
      if (!unanswered.delete(tool_call_id))
        return "Messages with role 'tool' must be a response to a preceding message with 'tool_calls'.";
    } else if (unanswered.size > 0) break;
    else if (role === 'user' && previous === 'tool') return "Unexpected role 'user' after role 'tool'";
    else if (role === 'system' || role === previous)
      return 'Conversation roles must alternate user/assistant/user/assistant/...';
    if (role === 'assistant' && !content && tool_calls.length === 0)
      return 'Assistant message must have either content or tool_calls, but not none.';
    for (const { id, function: called } of tool_calls) {
      if (unanswered.has(id)) return 'Duplicate tool call id in assistant message';
      if (!NAME.test(called.name)) return "Invalid 'function.name': string does not match pattern.";
      if (!isJsonObject(called.arguments)) return 'Failed to parse tool call arguments as JSON';
      unanswered.add(id);
    }
    previous = role;
  }
  if (unanswered.size > 0)
    return "An assistant message with 'tool_calls' must be followed by tool messages responding to each 'tool_call_id'.";
  return previous === 'assistant'
    ? 'Expected last role User or Tool for serving but got assistant'
    : undefined;
}

const FAMILY_REFUSALS: Record<
  NonNullable<Strictness['family']>,
  (body: ChatBody) => string | false | undefined
> = {
  'gemma-2': ({ messages }) => messages[0]?.role === 'system' && 'System role not supported',
  mistral({ messages }) {
    const id = messages
      .flatMap(({ tool_call_id }) => tool_call_id ?? [])
      .find((own) => !/^[a-z\d]{9}$/i.test(own));
    return id && `Tool call id was ${id} but must be a-z, A-Z, 0-9, with a length of 9.`;
  },
  'openai-reasoning'({ max_tokens, stop, tools, reasoning_effort, model }) {
    if (max_tokens)
      return "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.";
    if (stop) return "Unsupported parameter: 'stop' is not supported with this model.";
    const refusal = `Function tools with reasoning_effort are not supported for ${model} in /v1/chat/completions. To use function tools, use /v1/responses or set reasoning_effort to 'none'.`;
    return tools && reasoning_effort !== 'none' && refusal;
  },
  'gpt-oss': ({ reasoning_effort = 'medium' }) =>
    !['low', 'medium', 'high'].includes(reasoning_effort) &&
    '`reasoning_effort` must be one of `low`, `medium`, or `high`',
};

/** Why a real server would answer 400, if it would. */
export function refusalOf(
  body: ChatBody,
  { contextTokens = 8192, overflowWording = 'openai', family }: Strictness = {},
): string | undefined {
  if ((body.stop?.length ?? 0) > 4)
    return "Invalid 'stop': array too long. Expected an array with maximum length 4.";
  if (body.messages.some(({ content }) => typeof content === 'string' && !content.isWellFormed()))
    return 'invalid string: surrogate U+D800..U+DBFF must be followed by U+DC00..U+DFFF';
  if (body.tool_choice && !body.tools) return "'tool_choice' is only allowed when 'tools' are specified.";
  const refusal = (family && FAMILY_REFUSALS[family](body)) || orderRefusal(body.messages);
  if (refusal) return refusal;
  const sent = countTokens(body) + (body.max_tokens ?? body.max_completion_tokens ?? 0);
  return sent > contextTokens ? OVERFLOW_WORDINGS[overflowWording](sent, contextTokens) : undefined;
}

/** For stand-ins that have no server: throws what the adapter would. */
export function checkRequest(request: LlmRequest, strictness: Strictness): void {
  const body = chatRequestBody('stand-in', request, createDialect('stand-in'));
  const refusal = refusalOf(JSON.parse(wellFormedJson(body)), strictness);
  if (refusal) throw new TablereadError('provider_error', refusal, { status: 502 });
}
