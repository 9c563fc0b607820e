import type { LlmMessage } from '../../providers/llm/llm.ts';
import { objectArguments, validToolName } from '../../providers/llm/tool-arguments.ts';
import type { AnsweredCall, Item, MessageItem } from '../../schema/conversation/item.ts';
import type { Staging } from '../../schema/conversation/settings.ts';
import type { Situation } from '../planner.ts';
import { renderEach } from '../template/render.ts';
import { estimateTokens } from '../text/words.ts';

/** Whatever the model's budget, so that a turn's cost and its trace stop growing. */
export const MAX_HISTORY_ITEMS = 200;
const MAX_IMAGE_ITEMS = 3;
export const IMAGE_TOKENS = 800;
/** What a chat template puts around one message, or one call. */
export const MESSAGE_TOKENS = 8;

function textsOf(item: Item): string[] {
  if (item.kind === 'tool_call') return [item.name + item.arguments];
  return [item.kind === 'tool_result' ? item.output : item.text];
}

export function itemTokens(item: Item): number {
  const answered = (item.answered_calls ?? []).flatMap((call) => [call.name + call.arguments, call.output]);
  const images = item.kind === 'message' ? (item.images?.length ?? 0) : 0;
  return [...textsOf(item), ...answered].reduce(
    (total, text) => total + estimateTokens(text) + MESSAGE_TOKENS,
    images * IMAGE_TOKENS,
  );
}

const isEmpty = (item: Item): boolean =>
  item.kind === 'message' && !item.text.trim() && !item.images?.length && !item.answered_calls;

/** Keeps the newest images, but not one whose turn failed: the model that refused it would refuse every later turn. */
function withUsableImages(items: readonly Item[]): Item[] {
  const accepted = new Set([undefined, lastLine(items, 'user')?.turn_id]);
  for (const item of items)
    if (item.kind !== 'message' || (item.role === 'assistant' && item.text)) accepted.add(item.turn_id);
  const kept = items
    .filter((item) => item.kind === 'message' && item.images?.length && accepted.has(item.turn_id))
    .slice(-MAX_IMAGE_ITEMS);
  return items.map((item) =>
    item.kind === 'message' && item.images && !kept.includes(item) ? { ...item, images: undefined } : item,
  );
}

/** The newest items that fit. Everything from the player's latest line on is kept, whatever it costs. */
export function recentItems(
  history: readonly Item[],
  budgetTokens: number,
  leftOut: readonly string[] = [],
): Item[] {
  const kept: Item[] = [];
  let left = budgetTokens;
  const items = withUsableImages(history.slice(-MAX_HISTORY_ITEMS));
  // With no line of the player's, only the newest item has to be kept.
  let hasLine = !lastLine(items, 'user');
  for (const item of items.reverse()) {
    if (leftOut.includes(item.id) || isEmpty(item)) continue;
    left -= itemTokens(item);
    if (left < 0 && hasLine && kept.length > 0) break;
    hasLine ||= item.kind === 'message' && item.role === 'user';
    kept.push(item);
  }
  // A reply whose line was cut off would look like the start of the conversation.
  const oldest = kept.at(-1);
  const isCut = (left < 0 || history.length > MAX_HISTORY_ITEMS) && kept.length > 1 && hasLine;
  if (isCut && oldest?.kind === 'message' && oldest.role === 'assistant') kept.pop();
  return kept.reverse();
}

/** Each call's result. Some servers give every call the same id, so a result belongs to the nearest call before it. */
function resultsOf(items: readonly Item[]): Map<Item, string> {
  const calls = new Map<string, Item>();
  const results = new Map<Item, string>();
  for (const item of items) {
    if (item.kind === 'tool_call') calls.set(item.call_id, item);
    const call = item.kind === 'tool_result' && calls.get(item.call_id);
    if (call) results.set(call, item.output);
  }
  return results;
}

/** Providers refuse a call with no result and a result with no call, and want each result straight after its call. */
export function toMessages(items: readonly Item[]): LlmMessage[] {
  const results = resultsOf(items);
  const messages: LlmMessage[] = [];
  const ids = new Set<string>();
  let caller: Extract<LlmMessage, { role: 'assistant' }> | undefined;

  function addCall({ call_id, name, arguments: json, output }: AnsweredCall): void {
    if (!caller) {
      caller = { role: 'assistant', content: '' };
      messages.push(caller);
    }
    let id = call_id;
    while (ids.has(id)) id = `${id}_${ids.size}`;
    ids.add(id);
    caller.toolCalls = [
      ...(caller.toolCalls ?? []),
      { id, name: validToolName(name), arguments: objectArguments(json) },
    ];
    messages.push({ role: 'tool', callId: id, content: output });
  }

  for (const item of items) {
    if (item.kind !== 'tool_call') caller = undefined;
    item.answered_calls?.forEach(addCall);
    const output = results.get(item);
    if (item.kind === 'tool_call' && output !== undefined) addCall({ ...item, output });
    if (item.kind !== 'message' || !(item.text.trim() || item.images?.length)) continue;
    const { role, text: content, images } = item;
    const message: LlmMessage =
      role === 'user' && images?.length ? { role, content, images } : { role, content };
    messages.push(message);
    caller = message.role === 'assistant' ? message : undefined;
  }
  return messages;
}

/** Passes each side's lines through its template. One that leaves the line out is put before it. */
export function shapeLines(
  messages: LlmMessage[],
  { overrides }: Staging,
  variables: Record<string, unknown>,
): void {
  const templates = { assistant: overrides?.characterLine, user: overrides?.playerLine };
  for (const [role, template] of Object.entries(templates)) {
    if (!template) continue;
    const own = messages.filter((message) => message.role === role && message.content);
    const source = /\{\{[^{}]{0,200}\b(text|message)\b/.test(template) ? template : `${template}\n{{ text }}`;
    const lines = own.map(({ content }) => ({ text: content, message: content }));
    const shaped = renderEach(source, variables, lines, `the template for ${role} lines`);
    for (const [i, message] of own.entries()) message.content = shaped[i] ?? message.content;
  }
}

export function lastLine(history: readonly Item[], role: MessageItem['role']): MessageItem | undefined {
  return history.findLast((item): item is MessageItem => item.kind === 'message' && item.role === role);
}

/** What was said, oldest first, for finding knowledge. */
export function recentLines({ history, state }: Pick<Situation, 'history' | 'state'>): string[] {
  return history
    .slice(-MAX_HISTORY_ITEMS)
    .flatMap((item) =>
      item.kind === 'message' && item.text && !state.blocked_item_ids.includes(item.id) ? item.text : [],
    );
}
