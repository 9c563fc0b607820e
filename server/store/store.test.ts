import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { characterSchema } from '../schema/character/character.ts';
import { createSkippingClock } from '../testing/servers/light-server.ts';
import type { Scratch } from '../testing/servers/scratch.ts';
import { createScratch, DATABASE_KINDS } from '../testing/servers/scratch.ts';
import type { Store } from './store.ts';
import { openStore } from './store.ts';

const DAY_MS = 86_400_000;
const AWKWARD = `Robert'); drop table items;-- 100% \0 \ud800 "ünï" 🎭`;
const character = (fields) => characterSchema.parse({ name: 'Ada', ...fields });
const message = (id, role, text, position) => ({
  position,
  item: { id, kind: 'message', role, text, status: 'completed' },
});
const turn = (id, text, intent = null) => ({
  stateBefore: { seed: 1, turn: 0 },
  settings: {},
  trace: {
    id,
    started_at: '2026-01-01T00:00:00.000Z',
    input: { kind: 'line', text },
    decision: {
      source: intent ? 'verbatim' : 'fallback',
      match: { intent, candidates: [{ intent: 'greet', score: 0.2 }] },
    },
  },
});
const fulfilled = async (attempts) =>
  (await Promise.allSettled(attempts)).filter(({ status }) => status === 'fulfilled');

describe.each(DATABASE_KINDS)('the store on %s', (kind) => {
  const clock = createSkippingClock();
  const author = 'ada';
  let scratch: Scratch;
  let store: Store;
  /** A second connection, as another node or a command has. */
  let other: Store;
  let count = 0;

  const open = (fields) =>
    store.conversations.create({
      ...{
        id: `conv_${++count}`,
        owner: 'user:ada',
        protocol: 'chat',
        characterId: 'ada',
        characterVersion: null,
      },
      ...{ shareId: null, resumeKey: null, state: { seed: 1, turn: 0 }, settings: {}, ...fields },
    });
  const race = (action) => fulfilled([store, other, store, other].map(action));

  beforeAll(async () => {
    scratch = await createScratch(kind);
    [store, other] = await Promise.all([openStore({ ...scratch, clock }), openStore({ ...scratch, clock })]);
  });
  afterAll(async () => {
    await Promise.all([store.close(), other.close()]);
    await scratch.remove();
  });

  test('gives back any text as it was saved', async () => {
    const saved = character({ name: AWKWARD, description: AWKWARD, portrait: 'data:image/png;base64,AAAA' });
    await store.characters.save('awkward', saved, { author });
    expect(await other.characters.atVersion('awkward', 1)).toEqual(saved);
    const { id } = await open({ resumeKey: AWKWARD.repeat(500) });
    await store.conversations.save(id, { items: [message('a', 'user', AWKWARD, 1)] });
    expect((await other.conversations.items(id))[0].item.text).toBe(AWKWARD);
    expect((await other.conversations.find({ owner: 'user:ada', key: AWKWARD.repeat(500) })).id).toBe(id);
    expect(await store.characters.latestVersion(AWKWARD)).toBeUndefined();
  });

  test('refuses the whole write of a holder that another has replaced', async () => {
    const { id } = await open();
    await other.conversations.takeOver(id, 'second');
    const change = { state: { seed: 1, turn: 9 }, items: [message('a', 'user', 'late', 1)] };
    await expect(store.conversations.save(id, change)).rejects.toMatchObject({
      code: 'conversation_taken_over',
    });
    expect([
      (await store.conversations.find({ id })).state.turn,
      await store.conversations.items(id),
    ]).toEqual([0, []]);
    await other.conversations.save(id, change, 'second');
    expect((await store.conversations.find({ id })).state.turn).toBe(9);
  });

  test('fails only the faulty ones among writes that arrive together', async () => {
    const [first, taken, faulty, last] = await Promise.all([open(), open(), open(), open()]);
    await other.conversations.takeOver(taken.id, 'another');
    const save = (id, position = 1) =>
      store.conversations
        .save(id, { items: [message('a', 'user', 'Evening', position)], turns: [turn(`${id}_t`, 'Evening')] })
        .then(
          () => 'saved',
          (error) => error.code,
        );
    const outcomes = await Promise.all([
      save(first.id),
      save(taken.id),
      save(faulty.id, null),
      save('conv_gone'),
      save(last.id),
    ]);
    expect(outcomes).toEqual([
      'saved',
      'conversation_taken_over',
      kind === 'sqlite' ? 'SQLITE_CONSTRAINT_NOTNULL' : '23502',
      'conversation_not_found',
      'saved',
    ]);
    const stored = await Promise.all(
      [first, taken, faulty, last].map(({ id }) => other.conversations.turns(id)),
    );
    expect(stored.map(({ length }) => length)).toEqual([1, 0, 0, 1]);
    const counts = await other.database.read
      .selectFrom('conversations')
      .select('turn_count')
      .where('id', '=', faulty.id)
      .execute();
    expect(counts).toEqual([{ turn_count: 0 }]);
    await Promise.all([first, taken, faulty, last].map(({ id }) => store.conversations.delete(id)));
  });

  test('never uses a version number again, even after a delete', async () => {
    expect(await store.characters.save('again', character(), { author })).toBe(1);
    await store.characters.delete('again');
    expect(await store.characters.atVersion('again', 1)).toBeUndefined();
    expect(await store.characters.save('again', character(), { author, expected: { version: 0 } })).toBe(2);
  });

  test('lets one of several saves from the same version win', async () => {
    for (const version of [0, 1]) {
      const won = await race(({ characters }, index) =>
        characters.save('raced', character({ mood: `${version} ${index}` }), {
          author,
          expected: { version },
        }),
      );
      expect(won).toHaveLength(1);
    }
    expect(
      await race(({ documents }) => documents.put('scene', 'raced', {}, { ifRevision: 0 })),
    ).toHaveLength(1);
  });

  test('changes the stamp of a kind with each put and delete, and lists by id', async () => {
    const stamps = [await other.documents.stamp('player')];
    for (const id of ['10', '9']) {
      await store.documents.put('player', id, { id });
      stamps.push(await other.documents.stamp('player'));
    }
    expect((await store.documents.list('player')).map(({ id }) => id)).toEqual(['9', '10']);
    await store.documents.delete('player', '9');
    expect(new Set([...stamps, await other.documents.stamp('player')]).size).toBe(4);
  });

  test('gives a ticket to one taker, and to none once it has expired', async () => {
    const puts = await race(({ tickets }) => tickets.put('nonce', 'n', { ok: true }, 60_000));
    expect(puts.filter(({ value }) => value)).toHaveLength(1);
    const takes = await race(({ tickets }) => tickets.take('nonce', 'n'));
    expect(takes.flatMap(({ value }) => value ?? [])).toEqual([{ ok: true }]);
    await store.tickets.put('nonce', 'old', 1, 60_000);
    clock.skip(60_001);
    expect(await store.tickets.take('nonce', 'old')).toBeUndefined();
    expect(await store.tickets.put('nonce', 'old', 2, 60_000)).toBe(true);
  });

  test('counts across connections, and starts again when the window has passed', async () => {
    const totals = await race(({ counters }) => counters.add('c', 1, 60_000));
    expect(totals.map(({ value }) => value).sort()).toEqual([1, 2, 3, 4]);
    clock.skip(60_001);
    expect(await store.counters.get('c')).toBe(0);
    expect(await store.counters.add('c', 5, 60_000)).toBe(5);
  });

  test("gives a link's last seat to one visitor, and frees a seat that nobody renews", async () => {
    await store.characters.save('shared', character(), { author });
    const share = { id: 's', character_id: 'shared', label: '', max_visitors: 1, created_at: 0 };
    await store.shares.add(share);
    const seated = await race(({ shares }, index) =>
      shares.takeSeat(share, { id: `${index}`, account: `v${index}` }, 60_000),
    );
    expect(seated.filter(({ value }) => value)).toHaveLength(1);
    clock.skip(60_001);
    expect(await store.shares.takeSeat(share, { id: 'late', account: 'late' }, 60_000)).toBe(true);
  });

  test('keeps one admin when two remove each other', async () => {
    for (const username of ['a', 'b'])
      await store.users.add({ username, role: 'admin', generation: '', created_at: 0 });
    expect(await fulfilled([store.users.delete('a'), other.users.delete('b')])).toHaveLength(1);
  });

  test('replaces items and turns by id, and keeps their order', async () => {
    const { id, number } = await open();
    await store.conversations.save(id, { items: [message('greeting', 'assistant', 'Halt', 1)] });
    await store.conversations.save(id, {
      items: [message('line', 'user', 'Hello', 3), message('gone', 'user', 'Oops', 4)],
      turns: [turn('z', 'first'), turn('a', 'second')],
    });
    await store.conversations.save(id, {
      state: { seed: 1, turn: 2 },
      items: [message('between', 'system', 'Night', 1.5), message('greeting', 'assistant', 'Ha', 1)],
      deletedItemIds: ['gone'],
      turns: [turn('z', 'first, changed')],
    });
    expect((await other.conversations.items(id)).map(({ item }) => item.text)).toEqual([
      'Ha',
      'Night',
      'Hello',
    ]);
    expect((await other.conversations.turns(id)).map(({ trace }) => trace.input.text)).toEqual([
      'first, changed',
      'second',
    ]);
    expect((await other.conversations.find({ number })).state.turn).toBe(2);
    expect(await other.review.summary(id)).toMatchObject({ turn_count: 2, preview: 'Hello' });
    expect(await other.conversations.find({ number: 1e15 })).toBeUndefined();
  });

  test('searches text literally, and groups the lines that got a fallback', async () => {
    const { id } = await open({ characterId: 'searched' });
    await store.conversations.save(id, {
      items: [message('a', 'user', 'Über 50% off', 1), message('b', 'assistant', 'No.', 2)],
      turns: [turn('1', 'Any pies?'), turn('2', 'any pies'), turn('3', 'Hello', 'greet'), turn('4', 'Ale?')],
    });
    await store.feedback.put(id, 'b', { rating: 'down' });
    const found = (query) => store.review.list({ character: 'searched', limit: 10, ...query });
    expect(await found({ search: 'über 50%', feedback: true })).toMatchObject([
      { id, feedback_counts: { up: 0, down: 1 } },
    ]);
    expect(await found({ search: '5_%' })).toEqual([]);
    expect(await store.inbox.wordings('searched', {})).toMatchObject([
      { text: 'any pies', count: 2, turn_id: '2', closest: { intent: 'greet' } },
      { text: 'Ale?', count: 1 },
    ]);
  });

  test('deletes what is past its retention, with all that it held, and nothing by default', async () => {
    const [visit, own] = [await open({ shareId: 's' }), await open()];
    await store.conversations.save(visit.id, {
      items: [message('a', 'user', 'Hi', 1)],
      turns: [turn('1', 'Hi')],
    });
    clock.skip(10 * DAY_MS);
    expect(await store.retention.sweep()).toBe(0);
    await store.retention.set({ conversation_days: 30, visitor_conversation_days: 7 });
    expect(await store.retention.sweep()).toBe(1);
    expect([...(await store.conversations.holders([visit.id, own.id])).keys()]).toEqual([own.id]);
    expect([await store.conversations.items(visit.id), await store.conversations.turns(visit.id)]).toEqual([
      [],
      [],
    ]);
    await expect(store.conversations.save(visit.id, {})).rejects.toMatchObject({
      code: 'conversation_not_found',
    });
  });

  test('answers a read while a write holds the lock', async () => {
    await store.database.write.transaction().execute(async (change) => {
      await change.insertInto('meta').values({ name: 'pending', value: 'x' }).execute();
      expect(await store.meta.get('pending')).toBeUndefined();
    });
    expect(await store.meta.get('pending')).toBe('x');
  });
});
