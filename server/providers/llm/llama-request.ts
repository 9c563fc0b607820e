import type { HistoryItem } from './llama-api.ts';
import type { LlmMessage, LlmRequest } from './llm.ts';
import { parseArguments } from './tool-arguments.ts';

/** node-llama-cpp keeps a tool's result inside the model's turn, and goes on writing a last turn that is the model's. */
export function toHistory(messages: LlmMessage[]): HistoryItem[] {
  const results = new Map(
    messages.flatMap((message) => (message.role === 'tool' ? [[message.callId, message.content]] : [])),
  );
  const history: HistoryItem[] = [];
  for (const message of messages) {
    if (message.role === 'system' || message.role === 'user')
      history.push({ type: message.role, text: message.content });
    if (message.role !== 'assistant') continue;
    const calls = (message.toolCalls ?? []).map(({ id, name, arguments: json }) => ({
      type: 'functionCall' as const,
      name,
      params: parseArguments(json),
      result: results.get(id),
    }));
    history.push({ type: 'model', response: [message.content, ...calls].filter(Boolean) });
  }
  if (messages.at(-1)?.role === 'assistant')
    history.push({ type: 'user', text: '(The player says nothing.)' });
  return history;
}

/** A call that must happen is forced by a grammar, as `{name, arguments}`. Undefined when the model is free. */
export function forcedCallSchema({ tools = [], toolChoice }: LlmRequest): object | undefined {
  const allowed = tools.filter(
    ({ name }) => toolChoice === 'required' || (typeof toolChoice === 'object' && toolChoice.name === name),
  );
  const calls = allowed.map(({ name, parameters }) => ({
    type: 'object',
    properties: { name: { const: name }, arguments: { type: 'object', properties: {}, ...parameters } },
  }));
  return calls.length > 0 ? { oneOf: calls } : undefined;
}

export function offeredFunctions({ tools = [], toolChoice }: LlmRequest): object | undefined {
  if (tools.length === 0 || toolChoice === 'none') return undefined;
  return Object.fromEntries(
    tools.map(({ name, description, parameters }) => [name, { description, params: parameters }]),
  );
}
