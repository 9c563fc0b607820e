import { TablereadError } from '../../runtime/errors.ts';
import { newId } from '../../runtime/ids.ts';
import type { Item, MessageItem, NewItem } from '../../schema/conversation/item.ts';
import type { PlacedItem } from '../../store/archive.ts';
import { createItemPages, HAS_IMAGES, sizeOf } from './item-pages.ts';

export const MAX_LINE_CHARS = 32_000;
const MAX_ITEMS = 20_000;
/** Text and images held for one conversation. */
export const MAX_HISTORY_CHARS = 48_000_000;

/** A camera sends a frame with every line. Older ones stay in the store, but leave memory and the prompt. */
const MESSAGES_WITH_IMAGES = 4;

export interface History {
  /** Unpacks every item, so it is not for each turn. */
  all(): Item[];
  /** Costs only as much as is read of it. */
  newestFirst(): Iterable<Item>;
  findLast(test: (item: Item) => boolean): Item | undefined;
  readonly last: Item | undefined;
  find(id: string): Item | undefined;
  /** Checks a client's item, then inserts it. */
  add(item: NewItem, after?: string | null): { item: Item; previousId: string | null };
  /** Appends the character's own output, which no limit refuses. Returns the id of the item before it. */
  append(item: Item): string | null;
  /** Items are never changed in place, so a snapshot stays true. Does nothing once the item is deleted. */
  replace(item: Item): void;
  remove(id: string): void;
}

export interface HistoryObserver {
  put(placed: PlacedItem): void;
  removed(id: string): void;
}

export function completeItem(item: NewItem): Item {
  return { ...item, id: item.id ?? newId('item'), status: 'completed' };
}

export function createHistory(stored: readonly PlacedItem[], observer: HistoryObserver): History {
  let items = createItemPages(stored);
  let size = stored.reduce((total, { item }) => total + sizeOf(item), 0);

  function* newestFirst(key?: string): Generator<Item> {
    for (const { item } of items.newestFirst(key)) yield item;
  }

  function findLast(test: (item: Item) => boolean, key?: string): Item | undefined {
    for (const item of newestFirst(key)) if (test(item)) return item;
    return undefined;
  }

  const hasCall = (callId: string): boolean =>
    findLast((call) => call.kind === 'tool_call' && call.call_id === callId, callId) !== undefined;

  function forgetOldImages(): void {
    let kept = 0;
    for (const { item, position, index } of items.newestFirst(HAS_IMAGES)) {
      if (item.kind !== 'message' || !item.images?.length || ++kept <= MESSAGES_WITH_IMAGES) continue;
      const { images: _, ...rest } = item;
      size -= sizeOf(item) - sizeOf(rest);
      items.splice(index, 1, { item: rest, position });
    }
  }
  forgetOldImages();

  function renumber(): void {
    const placed = [...newestFirst()].reverse().map((item, position) => ({ item, position }));
    items = createItemPages(placed);
    for (const each of placed) observer.put(each);
  }

  function insert(item: Item, index: number): string | null {
    const previous = items.at(index - 1);
    const before = previous?.position;
    const following = items.at(index)?.position;
    const position =
      following === undefined ? (before ?? 0) + 1 : ((before ?? following - 2) + following) / 2;
    items.splice(index, 0, { item, position });
    size += sizeOf(item);
    // Halving the same gap some fifty times uses up a float's precision.
    if (position === before || position === following) renumber();
    else observer.put({ item, position });
    if (item.kind === 'message' && item.images?.length) forgetOldImages();
    return previous?.item.id ?? null;
  }

  function check(item: Item): void {
    if (items.indexOf(item.id) >= 0) {
      throw new TablereadError('item_create_duplicate_item_id', `The item id "${item.id}" is in use.`, {
        param: 'item.id',
      });
    }
    if (item.kind === 'tool_result' && !hasCall(item.call_id)) {
      throw new TablereadError('invalid_tool_call_id', `No tool call has the id "${item.call_id}".`, {
        param: 'item.call_id',
      });
    }
    if (item.kind === 'message' && item.text.length > MAX_LINE_CHARS) {
      throw new TablereadError('invalid_value', `A message can have at most ${MAX_LINE_CHARS} characters.`, {
        status: 413,
        param: 'item.content',
      });
    }
    if (items.length >= MAX_ITEMS || size + sizeOf(item) > MAX_HISTORY_CHARS) {
      throw new TablereadError(
        'conversation_full',
        'This conversation is full. Delete some items, or start a new one.',
        {
          status: 413,
        },
      );
    }
  }

  return {
    all: () => [...newestFirst()].reverse(),
    newestFirst,
    findLast,
    get last() {
      return items.at(items.length - 1)?.item;
    },
    find: (id) => findLast((item) => item.id === id, id),
    add(draft, after) {
      const item = completeItem(draft);
      check(item);
      const index = after === undefined ? items.length : after === null ? 0 : items.indexOf(after) + 1;
      if (typeof after === 'string' && index === 0) {
        throw new TablereadError(
          'item_create_invalid_previous_item_id',
          `There is no item "${after}" to follow.`,
          {
            param: 'previous_item_id',
          },
        );
      }
      return { item, previousId: insert(item, index) };
    },
    append: (item) => insert(item, items.length),
    replace(item) {
      const index = items.indexOf(item.id);
      const old = items.at(index);
      if (!old) return;
      const placed = { item, position: old.position };
      size += sizeOf(item) - sizeOf(old.item);
      items.splice(index, 1, placed);
      observer.put(placed);
    },
    remove(id) {
      const index = items.indexOf(id);
      const item = items.at(index)?.item;
      if (!item)
        throw new TablereadError('item_delete_invalid_item_id', `There is no item "${id}".`, {
          param: 'item_id',
        });
      items.splice(index, 1);
      size -= sizeOf(item);
      observer.removed(id);
    },
  };
}

/**
 * The player's latest messages that no turn has taken up, oldest first. What a turn wrote in between, such as the
 * reply to a trigger, does not answer them. A reply or a call that the client itself added does.
 */
export function unansweredLines(newestFirst: Iterable<Item>): MessageItem[] {
  const lines: MessageItem[] = [];
  for (const item of newestFirst) {
    if (item.kind === 'message' && item.role === 'user') {
      if (item.turn_id) break;
      lines.unshift(item);
    } else if (!item.turn_id && isReply(item)) break;
  }
  return lines;
}

function isReply(item: Item): boolean {
  return item.kind === 'message' ? item.role === 'assistant' && item.text !== '' : item.kind === 'tool_call';
}
