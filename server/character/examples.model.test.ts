// The tutorial's troll and the example characters, with the built-in embedder.
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { createBuiltInEngines } from '../providers/built-in/engines.ts';
import { packagePath } from '../runtime/package-root.ts';
import { checkGoals } from '../schema/goals/check.ts';
import { answeringLlm, createCharacterRig } from '../testing/rigs/character-rig.ts';
import { readCharacterFile } from './files/read.ts';

const engines = createBuiltInEngines();
afterAll(engines.close);
const play = (fields) => createCharacterRig(fields, { embedder: engines.embedder });

const tutorial = readFileSync(packagePath('docs', 'tutorial.md'), 'utf8');
const [toll, quest] = Array.from(tutorial.matchAll(/```yaml\n(.*?)```/gs), (found) => found[1]);

test("the tutorial's troll takes only a payment that is offered, and that he knows", async () => {
  const { say } = await play({ goals: toll });
  expect((await say('May I cross the bridge?')).ran).toEqual(['demand_toll']);
  for (const line of [
    'I have no gold',
    'I will pay with a rock',
    "I won't give you my fish",
    'Take this stick',
  ])
    expect((await say(line)).ran, line).not.toContain('take_toll');
  expect(await say('I will pay with cheese')).toMatchObject({ text: 'Lovely cheese. Over you go.' });
});

test("the tutorial's quest goes as it is told", async () => {
  expect(checkGoals(toll + quest).problems).toEqual([]);
  const { say, trigger, turn } = await play({ goals: toll + quest });
  await trigger('arrives');
  expect((await turn({ kind: 'silence', seconds: 15 })).ran).toEqual(['nudge']);
  expect((await say('Odile')).text).toBe('Want a map, Odile?');
  expect((await say('Go on then')).goals[0].reason).toContain('`v.gold >= 10` is false');
  await trigger('tableread.set', { gold: '12' });
  expect(await say('Yes')).toMatchObject({ ran: ['sell_map'], variables: { gold: 2 } });
  expect((await trigger('arrives')).text).toBe('Odile again. Want a map?');
});

test('a name that looks like a template comes back as it is, or not at all', async () => {
  for (const line of ['{{ 7*7 }}', 'My name is {{ 7*7 }}', 'Call me {{v.gold}}']) {
    const { say, trigger } = await play({ goals: toll + quest, prompt: '{{ v.guest }}' });
    await trigger('arrives');
    const { text, variables } = await say(line);
    expect(line.toLowerCase()).toContain(variables.guest.toLowerCase());
    expect(text + (await say('Hello')).system).not.toContain('49');
  }
});

function example(id) {
  const { character, problems } = readCharacterFile(
    readFileSync(packagePath('public', 'characters', `${id}.yaml`)),
    `${id}.yaml`,
  );
  expect(problems).toEqual([]);
  return play(character);
}

test.each([
  [
    'innkeeper',
    ['Any rooms?', "I'll pass", 'Yes', 'Is there any work?', 'Any rooms?', 'Aye', 'Any rooms?'],
    'offer_room turn_down_room offer_search offer_room rent_room already_has_room',
  ],
  [
    'innkeeper',
    ['Is there any work?', 'Count me out', 'Is there any work?', 'Why not', 'Is there any work?'],
    'offer_search turn_down_search offer_search accept_search accept_search remind_of_search',
  ],
  [
    'ship-computer',
    [
      'Status report',
      'The code is 1234',
      'Status report',
      'The code is 4721',
      'Status report',
      'Restart the reactor',
    ],
    'report check_code report_wrong_code check_code report_right_code reactor_is_fine',
  ],
  [
    'suspect',
    ['Who has a key?', 'The manager did it', "You're lying", 'Who has a key?', 'The manager did it'],
    'dodge_key ask_for_proof break_down break_down reveal_key close_the_case',
  ],
])('%s follows its story: %j', async (id, lines, goals) => {
  const { say } = await example(id);
  const ran = [];
  for (const line of lines) ran.push(...(await say(line)).ran);
  expect(ran.join(' ')).toBe(goals);
});

test('the innkeeper repeats her question, takes the yes, and answers the rest of the line', async () => {
  const { say } = await example('innkeeper');
  const offer = await say('Do you have a room?');
  expect(await say('Sorry, what was that?')).toMatchObject({ source: 'repeat', text: offer.text });
  expect((await say('Yes please. Is breakfast included?')).text).toMatch(
    /^Here's your key.*Porridge at dawn/,
  );
});

test("a language model answers the rest of a line after the goal's own words", async () => {
  const { say, scene } = await example('innkeeper');
  scene.llm = answeringLlm();
  await say('Do you have a room?');
  const { reply, ran, system } = await say('Yes please. Is breakfast included?');
  expect(ran).toEqual(['rent_room']);
  expect(reply).toMatchObject({ kind: 'generate', lead: expect.stringMatching(/^Here's your key/) });
  expect(system).toContain('Do not say it again');
});

test('a request that gives an instruction is answered in the same reply as a verbatim one', async () => {
  const { say, scene } = await example('innkeeper');
  const scripted = await say('Pour me a cider and have you any work?');
  expect(scripted.text).toMatch(/^My brother Tom.*One cider/);
  scene.llm = answeringLlm();
  expect((await say('Who are you?')).system).not.toContain('a drink for one copper');
  const { reply, system } = await say('I would like some tea, and is there a bed?');
  expect(reply).toMatchObject({ kind: 'generate', lead: expect.stringMatching(/^There's one left/) });
  expect(system).toContain('a drink for one copper');
  expect((await say('Who are you?')).system).not.toContain('a drink for one copper');
});

test("doubt does not accept the innkeeper's quest, however like a promise it sounds", async () => {
  const { say } = await example('innkeeper');
  await say('Is there any work?');
  expect((await say('I might')).ran).toEqual([]);
  expect((await say('Twenty is not much, but all right')).ran).toEqual(['accept_search']);
});

test('a short request is heard straight after a yes', async () => {
  const { say } = await example('innkeeper');
  await say('Do you have a room?');
  expect((await say('yes any news')).ran).toEqual(['rent_room', 'share_news']);
});
