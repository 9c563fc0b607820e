import type { CallOptions } from '../../providers/call.ts';
import type { Llm } from '../../providers/llm/llm.ts';
import { estimateTokens } from '../text/words.ts';

/** Leaves room for a model that reasons before it answers. */
const MAX_ANSWER_TOKENS = 1024;

/** One question to the language model, outside the conversation. */
export async function ask(
  llm: Llm,
  task: string,
  material: string,
  { signal, priority, note }: CallOptions,
): Promise<{ answer: string; tokens: number }> {
  const messages = [
    { role: 'system' as const, content: task },
    { role: 'user' as const, content: material },
  ];
  let text = '';
  let tokens: number | undefined;
  for await (const event of llm.stream(
    { messages, temperature: 0, maxTokens: MAX_ANSWER_TOKENS },
    { signal, priority, note },
  )) {
    if (event.type === 'text') text += event.delta;
    if (event.type === 'done' && event.usage) tokens = event.usage.input + event.usage.output;
  }
  const answer = (text.split('</think>').at(-1) ?? '').split('<think>')[0] ?? '';
  return { answer: answer.trim(), tokens: tokens ?? estimateTokens(task + material + text) };
}
