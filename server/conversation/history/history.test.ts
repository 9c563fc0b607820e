import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MAX_HISTORY_ITEMS } from '../../character/prompt/history.ts';
import { historyAnswering } from '../turn/input.ts';
import { createHistory } from './history.ts';

const message = (id, more) => ({ id, kind: 'message', role: 'user', status: 'completed', text: id, ...more });
const talk = (count) =>
  Array.from({ length: count }, (_, at) =>
    message(`old${at}`, { role: at % 2 ? 'assistant' : 'user', turn_id: `turn${at >> 1}` }),
  );

function open(items) {
  const rows = new Map(items.map((item, position) => [item.id, { item, position }]));
  const history = createHistory([...rows.values()], {
    put: (placed) => rows.set(placed.item.id, placed),
    removed: (id) => rows.delete(id),
  });
  const stored = () => [...rows.values()].sort((a, b) => a.position - b.position).map(({ item }) => item);
  return { history, stored };
}

describe('a long history', () => {
  // Another item's id, JSON's own marks, half of a surrogate pair, and a text too long to pack.
  const text = fc.constantFrom('Good evening.', 'old3', '"}]\\\n', '蜂蜜酒\ud83c', 'ale '.repeat(8000));
  const edit = fc.record({
    kind: fc.constantFrom('append', 'first', 'after', 'replace', 'remove'),
    target: fc.nat(),
    repeats: fc.constantFrom(1, 1, 1, 70),
    text,
  });

  it('reads and is stored as a plain list would be, after any edits', () => {
    const edited = fc.property(fc.nat(200), fc.array(edit, { maxLength: 8 }), (count, edits) => {
      const list = talk(count);
      const { history, stored } = open(list);
      let made = 0;
      for (const { kind, target, repeats, text } of edits) {
        const aimedAt = target % (list.length || 1);
        for (let round = 0; round < repeats; round++) {
          const at = Math.min(aimedAt, list.length - 1);
          const item = message(`new "${made++}"`, { text });
          if (kind === 'append' || list.length === 0) {
            expect(history.append(item)).toBe(list.at(-1)?.id ?? null);
            list.push(item);
          } else if (kind === 'remove') history.remove(list.splice(at, 1)[0].id);
          else if (kind === 'replace') {
            list[at] = { ...list[at], text };
            history.replace(list[at]);
          } else {
            const after = kind === 'first' ? null : list[at].id;
            expect(history.add(item, after).previousId).toBe(after);
            list.splice(after === null ? 0 : at + 1, 0, item);
          }
        }
      }
      expect(history.all()).toEqual(list);
      expect(stored()).toEqual(list);
      expect(history.last).toEqual(list.at(-1));
      expect(list.map(({ id }) => history.find(id))).toEqual(list);
      expect(history.find('Good evening.')).toBeUndefined();
    });
    fc.assert(edited, { seed: 7, numRuns: 60 });
  });

  it('knows the ids and the calls of its oldest items', () => {
    const call = {
      id: 'c',
      kind: 'tool_call',
      status: 'completed',
      call_id: 'a1',
      name: 'pour',
      arguments: '',
    };
    const { history } = open([call, ...talk(300)]);
    expect(() => history.add(message('old0'))).toThrow('is in use');
    expect(() => history.add({ kind: 'tool_result', call_id: 'old0', output: '' })).toThrow('No tool call');
    expect(history.add({ kind: 'tool_result', call_id: 'a1', output: '' }).previousId).toBe('old299');
  });

  it('keeps the images of the newest four messages, however far apart', () => {
    const { history } = open(talk(300).map((item, at) => (at % 60 ? item : { ...item, images: ['data:,'] })));
    history.add(message('frame', { images: ['data:,'] }));
    const withImages = history.all().filter(({ images }) => images);
    expect(withImages.map(({ id }) => id)).toEqual(['old120', 'old180', 'old240', 'frame']);
  });

  it('gives a turn just more than a prompt can hold', () => {
    const items = talk(1000);
    expect(historyAnswering(open(items).history.newestFirst())).toEqual(items.slice(-MAX_HISTORY_ITEMS - 1));
  });

  it('gives a turn its line, last, however much the character has said since', () => {
    const barks = Array.from({ length: 300 }, (_, at) =>
      message(`${at}`, { role: 'assistant', turn_id: 't' }),
    );
    const line = message('line');
    const { history } = open([...talk(10), line, ...barks]);
    expect(historyAnswering(history.newestFirst(), [line])).toEqual([...barks, line]);
  });
});
