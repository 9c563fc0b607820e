import { MAX_HISTORY_ITEMS } from '../../character/prompt/history.ts';
import type { Item, MessageItem } from '../../schema/conversation/item.ts';
import type { TurnInput } from '../../schema/conversation/trace.ts';
import type { DraftRequest } from '../reply/draft.ts';

/** Several messages in a row, such as the halves of a sentence, are one line to the character. */
export function inputOf(lines: readonly MessageItem[]): TurnInput {
  if (lines.length === 0) return { kind: 'none' };
  const texts = lines.map(({ text }) => text.trim()).filter(Boolean);
  const spoken = lines.some((line) => line.audio_ms !== undefined);
  const images = lines.reduce((count, line) => count + (line.images?.length ?? 0), 0);
  return { kind: 'line', text: texts.join(' '), spoken, ...(images > 0 && { images }) };
}

/** After `idle_timeout_ms` the history ends with an empty item for the idle time, and a turn answers that silence. */
export function idleInputOf(last: Item | undefined): TurnInput | undefined {
  if (last?.kind !== 'message' || last.turn_id !== 'idle') return undefined;
  return { kind: 'silence', seconds: (last.audio_ms ?? 0) / 1000 };
}

/** Not noise that was committed, nor a reply of which nothing was heard. */
const wasHeard = (item: Item): boolean =>
  item.kind !== 'message' || item.text !== '' || Boolean(item.images?.length);

/** As much as a plan can use, oldest first: more than a prompt holds, each side's last line, and the items named. */
function recentlyHeard(newestFirst: Iterable<Item>, ids: ReadonlySet<string>): Item[] {
  const heard: Item[] = [];
  const missingIds = new Set(ids);
  const missingRoles = new Set(['user', 'assistant']);
  for (const item of newestFirst) {
    missingIds.delete(item.id);
    if (!wasHeard(item)) continue;
    if (item.kind === 'message') missingRoles.delete(item.role);
    if (heard.push(item) > MAX_HISTORY_ITEMS && missingIds.size + missingRoles.size === 0) break;
  }
  return heard.reverse();
}

/** The history for a turn that answers `lines`. They go last, even if the character has spoken since, at a trigger. */
export function historyAnswering(newestFirst: Iterable<Item>, lines: readonly Item[] = []): Item[] {
  const ids = new Set(lines.map(({ id }) => id));
  const isLine = ({ id }: Item): boolean => ids.has(id);
  const heard = recentlyHeard(newestFirst, ids);
  const first = heard.findIndex(isLine);
  const hasSpokenSince = first >= 0 && heard.slice(first).some((item) => item.turn_id && !isLine(item));
  return hasSpokenSince ? [...heard.filter((item) => !isLine(item)), ...heard.filter(isLine)] : heard;
}

const contentOf = (item: Item | undefined): string | undefined =>
  item?.kind === 'message' ? item.text : item?.id;

/** Whether a draft made ahead of time still answers what the turn asks. */
export function isSameRequest(early: DraftRequest, actual: DraftRequest): boolean {
  return (
    early.state === actual.state &&
    early.settings === actual.settings &&
    JSON.stringify(early.input) === JSON.stringify(actual.input) &&
    early.history.length === actual.history.length &&
    early.history.every((item, index) => contentOf(item) === contentOf(actual.history[index]))
  );
}
