import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { describeFailures } from '../../schema/scenario/run.ts';
import { createCharacterRig } from '../../testing/rigs/character-rig.ts';
import { startTestServer } from '../../testing/servers/test-server.ts';

// The example characters and their scenarios as the first release shipped them. They stay unedited.
const FIRST_RELEASE = new URL('../fixtures/first-release/', import.meta.url);
const read = (path) => readFileSync(new URL(path, FIRST_RELEASE), 'utf8');

const characters = {};
let server;
beforeAll(async () => {
  server = await startTestServer({ examples: false });
  for (const id of ['innkeeper', 'ship-computer', 'suspect']) {
    const body = read(`characters/${id}.yaml`);
    const imported = await server.fetch(`/api/authoring/import?name=${id}.yaml`, { method: 'POST', body });
    characters[id] = (await imported.json()).character;
    await server.call('PUT', `/api/characters/${id}`, characters[id]);
  }
});
afterAll(() => server.close());

/** Says the lines in a new conversation, and gives the last turn. */
async function after(character, ...lines) {
  const { say } = await createCharacterRig(characters[character] ?? character, {
    embedder: server.services.engines.embedder,
  });
  let turn;
  for (const line of lines) turn = await say(line);
  return turn;
}

test.each(readdirSync(new URL('scenarios', FIRST_RELEASE)))("the first release's %s passes", async (file) => {
  const { steps } = await server.call('POST', '/api/scenarios/run', { text: read(`scenarios/${file}`) });
  expect(steps.length).toBeGreaterThan(3);
  expect(describeFailures(file, steps)).toEqual([]);
});

describe("a character's own yes and no", () => {
  test.each([
    ...[
      "I think I'll pass",
      'Maybe another time',
      "I'm fine, thanks",
      'Yeah, no',
      'Count me out',
      "I'll sleep in the ditch",
    ].map((line) => [line, ['turn_down_room']]),
    ...[
      'Why not?',
      "I can't see why not",
      'Aye',
      'Oh, go on then',
      'No problem',
      "Yes, I'd like that room",
      'I want the room',
    ].map((line) => [line, ['rent_room']]),
    ['Yes, and a cup of tea', ['rent_room', 'serve_drink']],
    ['Okay, is there any work?', ['offer_search']],
    ["I'm not sure", []],
    ['Does it have a lock?', []],
    ['Pardon?', []],
    ['yea ok whatevs', ['rent_room']],
    ['Left.', []],
    ['Go.', []],
  ])('after the offer of a room, "%s" fires %j', async (line, goals) => {
    expect((await after('innkeeper', 'Is there a bed?', line)).ran).toEqual(goals);
  });

  test('a yes with a question gets both replies', async () => {
    const { text } = await after('innkeeper', 'Is there a bed?', 'Yes please. When is breakfast?');
    expect(text).toMatch(/^Here's your key.*Porridge at dawn/);
  });
});

test.each([
  ['Your ale is excellent', [], { drink: 'ale' }],
  ["You're a wise old lady", [], {}],
  ["You're a wise old man", [], {}],
  ['You marvellous old woman', [], {}],
  ['You ugly old hag', ['take_offence'], {}],
  ["I've already got a job", [], {}],
  ["I'm not a local and I want a bed", ['offer_room'], {}],
  ['Cider, no wait, tea', ['serve_drink'], { drink: 'tea' }],
  ['not wine just water', ['serve_drink'], { drink: 'water' }],
  ['Tea please, no brandy', ['serve_drink'], { drink: 'tea' }],
  ['Pour me a cider and tell me the gossip', ['serve_drink', 'share_news'], { drink: 'cider' }],
  ['I hate to ask but is there a bed', ['offer_room'], {}],
  ['Can you help, I need somewhere to sleep', ['offer_room'], {}],
  ['I need a bed and breakfast', ['offer_room'], {}],
])('to the innkeeper, "%s" fires %j', async (line, goals, entities) => {
  const { ran, match } = await after('innkeeper', line);
  expect([ran, match.entities]).toEqual([goals, entities]);
});

test('each request has its own entities, and one that is taken back fires nothing', async () => {
  const text = 'Close the airlock, then open the kitchen';
  expect(await server.call('POST', '/api/characters/ship-computer/match', { text })).toMatchObject({
    intent: 'close_door',
    intents: ['close_door', 'open_door'],
    clauses: [{ entities: { door: 'airlock' } }, { entities: { door: 'galley' } }],
  });
  expect((await after('ship-computer', 'Open the airlock? No, leave it.')).ran).toEqual([]);
});

test('two clues in one sentence both count', async () => {
  const { match } = await after(
    'suspect',
    'Where were you?',
    'A witness saw you leave, and who else had a key?',
  );
  expect(match.intents).toEqual(['call_him_a_liar', 'ask_about_key']);
});

const TROLL = {
  goals: `
intents: [{ name: pay, training_phrases: [I will pay with gold, Take this fish, Here is some cheese] }]
entities: [{ name: toll, map_entries: [{ value: gold, synonyms: [coins] }, { value: fish }, { value: cheese }] }]
goals: [{ name: cross, activation: { intent: pay }, actions: [{ say_verbatim: "Lovely {{p.toll}}." }] }]`,
};
test.each([
  ['I have no cheese', []],
  ["I haven't any coins", []],
  ['I will pay with a button', []],
  ['I have no gold, but here is a fish', ['cross']],
])('to a troll, "%s" fires %j', async (line, goals) => {
  expect((await after(TROLL, line)).ran).toEqual(goals);
});

const CLERK = {
  goals: `
intents:
  - { name: book, training_phrases: [I need a cabin, Can I book a cabin?, A cabin for the night] }
  - { name: buy_map, training_phrases: [I want to buy a map, Sell me a map] }
  - { name: buy_chart, training_phrases: [I want to buy a sea map, Sell me a chart] }
entities: [{ name: who, type: name }, { name: nights, type: number }]
goals:
  - { name: ask_name, repeatable: true, activation: { intent: book }, actions: [{ say_verbatim: "Name?" }] }
  - { name: ask_nights, activation: { entity: who, after: ask_name }, actions: [{ say_verbatim: "How long, {{p.who}}?" }] }
  - { name: offer, activation: { entity: nights, after: ask_nights }, actions: [{ say_verbatim: "{{p.nights}}, then?" }] }
  - { name: booked, activation: { intent: sys.yes, after: offer }, actions: [{ say_verbatim: Done. }] }
  - { name: map, enabled_by_default: false, activation: { intent: buy_map, trigger: x }, actions: [{ say_verbatim: Map. }] }
  - { name: chart, activation: { intent: buy_chart }, actions: [{ say_verbatim: Chart. }] }`,
};
test('what a question waits for outranks the rest', async () => {
  const lines = ['I need a cabin', 'ingrid', 'The cabin for two nights, no, three', 'Might as well'];
  expect((await after(CLERK, ...lines.slice(0, 2))).text).toBe('How long, Ingrid?');
  expect((await after(CLERK, ...lines.slice(0, 3))).text).toBe('3, then?');
  expect((await after(CLERK, ...lines.slice(0, 2), 'Sell me two charts')).ran).toEqual(['chart']);
  expect((await after(CLERK, ...lines)).text).toBe('Done.');
});

test('a goal that cannot fire does not take the line from one that can', async () => {
  expect((await after(CLERK, 'Can I buy a map?')).text).toBe('Chart.');
});

test.each([
  ['我想要一个房间', '请给我一个房间', '今天天气真好', '北边的桥已经塌了'],
  ['Мне нужна комната', 'Нужна комната на ночь', 'Сегодня хорошая погода', 'Северный мост рухнул'],
])('"%s" is matched by wording alone, with a warning', async (phrase, alike, unrelated, fact) => {
  const character = {
    goals: `intents: [{ name: a, training_phrases: [${phrase}] }]`,
    examples: [{ player: phrase, reply: 'Example.' }],
    knowledge: [{ text: fact }],
  };
  expect((await after(character, alike)).match).toMatchObject({ intent: 'a', decided_by: 'wording' });
  expect(await after(character, unrelated)).toMatchObject({
    match: { intent: null },
    source: 'fallback',
    knowledge: [],
    warnings: [expect.stringContaining('wording alone')],
  });
});
