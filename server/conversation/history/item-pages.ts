import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Item } from '../../schema/conversation/item.ts';
import type { PlacedItem } from '../../store/archive.ts';

/** A page that outgrows this is halved. */
const MAX_PAGE_ITEMS = 64;
/** Images and long texts are few objects already, and would be slow to unpack at each turn. */
const MAX_PACKED_CHARS = 64_000;

/** The key of every item that has images. Its other keys are its id, and a tool call's `call_id`. */
export const HAS_IMAGES = 'images';

/**
 * A list of items that keeps its older pages deflated, outside V8's heap. As objects, scattered among each turn's
 * garbage, they hold over ten times as much. An item that is read twice may be two equal objects.
 */
export interface ItemPages {
  readonly length: number;
  at(index: number): PlacedItem | undefined;
  /** -1 when there is none. */
  indexOf(id: string): number;
  /** Unpacks a page only once it is reached. It may skip items that lack `key`. */
  newestFirst(key?: string): Generator<PlacedItem & { index: number }>;
  /** Removes at most one item, and inserts any that is given. */
  splice(index: number, removed: 0 | 1, ...inserted: PlacedItem[]): void;
}

interface Packed {
  deflated: Uint8Array;
  /** Lets a search pass the page by without inflating it. */
  keyHashes: Uint32Array;
}

interface Page {
  length: number;
  content: readonly PlacedItem[] | Packed;
}

export function sizeOf(item: Item): number {
  if (item.kind === 'tool_call') return item.arguments.length;
  if (item.kind === 'tool_result') return item.output.length;
  return (item.images ?? []).reduce((size, image) => size + image.length, item.text.length);
}

function keysOf({ item }: PlacedItem): string[] {
  if (item.kind === 'tool_call') return [item.id, item.call_id];
  return item.kind === 'message' && item.images?.length ? [item.id, HAS_IMAGES] : [item.id];
}

function pack(items: readonly PlacedItem[]): Page['content'] {
  if (items.reduce((size, { item }) => size + sizeOf(item), 0) > MAX_PACKED_CHARS) return items;
  return {
    // A copy, since zlib returns a view of a far larger buffer.
    deflated: new Uint8Array(deflateRawSync(JSON.stringify(items))),
    keyHashes: Uint32Array.from(items.flatMap(keysOf), (key) => crc32(key)),
  };
}

const unpack = ({ content }: Page): readonly PlacedItem[] =>
  'deflated' in content ? JSON.parse(inflateRawSync(content.deflated).toString()) : content;

const mayHold = ({ content }: Page, keyHash: number): boolean =>
  !('keyHashes' in content) || content.keyHashes.includes(keyHash);

function paginate(items: readonly PlacedItem[], endsList: boolean): Page[] {
  if (items.length === 0) return [];
  if (items.length <= MAX_PAGE_ITEMS)
    return [{ length: items.length, content: endsList ? items : pack(items) }];
  const half = items.length >> 1;
  return [...paginate(items.slice(0, half), false), ...paginate(items.slice(half), endsList)];
}

export function createItemPages(initial: readonly PlacedItem[]): ItemPages {
  const pages = paginate(initial, true);
  let length = initial.length;

  /** The end of the list belongs to the last page. */
  function locate(index: number): { pageIndex: number; offset: number } {
    let [pageIndex, start] = [pages.length, length];
    do start -= pages[--pageIndex]?.length ?? 0;
    while (start > index);
    return { pageIndex: Math.max(pageIndex, 0), offset: index - start };
  }

  function* newestFirst(key?: string): Generator<PlacedItem & { index: number }> {
    const keyHash = key === undefined ? undefined : crc32(key);
    let start = length;
    for (const page of pages.toReversed()) {
      start -= page.length;
      if (keyHash !== undefined && !mayHold(page, keyHash)) continue;
      const items = unpack(page);
      for (let offset = items.length - 1; offset >= 0; offset--) {
        const { item, position } = items[offset] as PlacedItem;
        yield { item, position, index: start + offset };
      }
    }
  }

  return {
    get length() {
      return length;
    },
    newestFirst,
    at(index) {
      if (index < 0 || index >= length) return undefined;
      const { pageIndex, offset } = locate(index);
      return unpack(pages[pageIndex] as Page)[offset];
    },
    indexOf(id) {
      for (const { item, index } of newestFirst(id)) if (item.id === id) return index;
      return -1;
    },
    splice(index, removed, ...inserted) {
      const { pageIndex, offset } = locate(index);
      const page = pages[pageIndex];
      const items = (page ? unpack(page) : []).toSpliced(offset, removed, ...inserted);
      length += items.length - (page?.length ?? 0);
      pages.splice(pageIndex, 1, ...paginate(items, pageIndex >= pages.length - 1));
    },
  };
}
