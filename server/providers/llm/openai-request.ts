import { sha256 } from '../../runtime/digest.ts';
import type { LlmMessage, LlmRequest } from './llm.ts';
import type { Dialect } from './openai-dialect.ts';

export function chatRequestBody(
  model: string,
  request: LlmRequest,
  dialect: Dialect,
): Record<string, unknown> {
  const { refused } = dialect;
  const { tools, toolChoice } = withNamedToolAlone(request);
  const messages = refused.has('system_role') ? withoutSystemRole(request.messages) : request.messages;
  return {
    model,
    messages: messages.map((message) => chatMessage(message, dialect)),
    stream: true,
    stream_options: refused.has('stream_options') ? undefined : { include_usage: true },
    temperature: refused.has('temperature') ? undefined : request.temperature,
    stop: refused.has('stop') || !request.stop?.length ? undefined : request.stop,
    top_p: refused.has('top_p') ? undefined : request.topP,
    seed: refused.has('seed') ? undefined : request.seed,
    response_format: request.responseFormat,
    reasoning_effort: dialect.effort,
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

/** llama.cpp's server ignores a choice by name. Requiring a call, and offering only that tool, means the same. */
function withNamedToolAlone({ tools, toolChoice }: LlmRequest): Pick<LlmRequest, 'tools' | 'toolChoice'> {
  const named = typeof toolChoice === 'object' && tools?.find(({ name }) => name === toolChoice.name);
  return named ? { tools: [named], toolChoice: 'required' } : { tools, toolChoice };
}

function withoutSystemRole(messages: LlmMessage[]): LlmMessage[] {
  const [system, first, ...rest] = messages;
  if (system?.role !== 'system') return messages;
  if (first?.role !== 'user') return [{ role: 'user', content: system.content }, ...messages.slice(1)];
  return [{ ...first, content: `${system.content}\n\n${first.content}` }, ...rest];
}

function chatMessage(message: LlmMessage, { callExtras, refused }: Dialect): Record<string, unknown> {
  const wireId = (id: string): string => (refused.has('long_call_ids') ? sha256(id).slice(0, 9) : id);
  const { role, content } = message;
  if (role === 'tool') return { role, content, tool_call_id: wireId(message.callId) };
  if (role === 'user' && message.images?.length) {
    const images = message.images.map((url) => ({ type: 'image_url', image_url: { url } }));
    return { role, content: [...(content ? [{ type: 'text', text: content }] : []), ...images] };
  }
  if (role === 'assistant' && message.toolCalls?.length) {
    return {
      role,
      content: content || null,
      tool_calls: message.toolCalls.map(({ id, name, arguments: text }) => ({
        id: wireId(id),
        type: 'function',
        function: { name, arguments: text },
        extra_content: callExtras.get(id),
      })),
    };
  }
  return { role, content };
}
