import type { LlmMessage, LlmRequest } from './llm.ts';

/** Fields that some models and servers refuse, and that a reply can do without or spell another way. */
export const OPTIONAL_FIELDS = ['max_tokens', 'temperature', 'stream_options'] as const;
export type OptionalField = (typeof OPTIONAL_FIELDS)[number];

export interface Dialect {
  refused: Set<OptionalField>;
  /** By call id. Gemini signs each tool call, and refuses a history that lacks the signature. */
  callExtras: Map<string, unknown>;
}

export function chatRequestBody(
  model: string,
  request: LlmRequest,
  dialect: Dialect,
): Record<string, unknown> {
  const { refused } = dialect;
  const { tools, toolChoice } = request;
  return {
    model,
    messages: request.messages.map((message) => chatMessage(message, dialect)),
    stream: true,
    stream_options: refused.has('stream_options') ? undefined : { include_usage: true },
    temperature: refused.has('temperature') ? undefined : request.temperature,
    [refused.has('max_tokens') ? 'max_completion_tokens' : 'max_tokens']: request.maxTokens,
    ...(tools?.length && {
      tools: tools.map(({ name, description, parameters }) => ({
        type: 'function',
        function: { name, description, parameters },
      })),
      tool_choice:
        typeof toolChoice === 'object'
          ? { type: 'function', function: { name: toolChoice.name } }
          : toolChoice,
    }),
  };
}

function chatMessage(message: LlmMessage, { callExtras }: Dialect): Record<string, unknown> {
  const { role, content } = message;
  if (role === 'tool') return { role, content, tool_call_id: message.callId };
  if (role === 'user' && message.images?.length) {
    const images = message.images.map((url) => ({ type: 'image_url', image_url: { url } }));
    return { role, content: [...(content ? [{ type: 'text', text: content }] : []), ...images] };
  }
  if (role === 'assistant' && message.toolCalls?.length) {
    return {
      role,
      content: content || null,
      tool_calls: message.toolCalls.map(({ id, name, arguments: text }) => ({
        id,
        type: 'function',
        function: { name, arguments: text },
        extra_content: callExtras.get(id),
      })),
    };
  }
  return { role, content };
}
