import { expect, test } from 'vitest';
import { DEFAULT_TEMPLATE } from '../../schema/character/prompt-template.ts';
import { answeringLlm, createCharacterRig, message } from '../../testing/rigs/character-rig.ts';

const player = { name: 'Ida', description: 'A cartographer.' };
const scene = { title: 'The quay', description: 'Fog.' };
const WREN = {
  description: 'You run the ferry.',
  knowledge: [{ title: 'Tides', text: 'The tide turns at noon.', forced: true }],
};
const systemOf = async (fields, staging) =>
  (await (await createCharacterRig(fields, { staging })).say('hello')).system;

test('the default prompt holds the character, the world and the mood', async () => {
  const staging = {
    player,
    scene,
    mood: 'cheerful',
    language: 'fr',
    instructions: 'Use {{ no }} verbs.',
    forcedKnowledge: ['The mill burned.'],
  };
  const system = await systemOf(WREN, staging);
  for (const part of [
    'You are Wren.',
    'You run the ferry.',
    'Ida. A cartographer.',
    'The quay. Fog.',
    'language: fr',
    'Tides: The tide turns',
    '- The mill burned.',
    'mood: cheerful',
    'Use {{ no }} verbs.',
  ])
    expect(system).toContain(part);
  const words = (text) => text.split(/\s+/);
  expect(words(await systemOf({ ...WREN, prompt: DEFAULT_TEMPLATE }, staging))).toEqual(words(system));
});

test("a character's prompt is followed only by what it does not use", async () => {
  const prompt = 'You owe {{ debt }} to {{ whom }}. {{ scene.description }}';
  const system = await systemOf(
    { prompt, context: { debt: 1, whom: 'Bo' }, knowledge: WREN.knowledge },
    { scene, context: { debt: 5 } },
  );
  expect(system).toBe('You owe 5 to Bo. Fog.\n\nWhat you know:\n- Tides: The tide turns at noon.');
  await expect(systemOf({ prompt }, {})).rejects.toMatchObject({
    code: 'template_error',
    message: expect.stringContaining('"debt" is undefined'),
  });
});

test("a character with only a name is the client's instructions, and says when it has no model", async () => {
  const turn = await (await createCharacterRig({}, { staging: { instructions: 'Be brief.' } })).say(
    'thanks, wonderful',
  );
  expect(turn.system).toBe('Be brief.');
  expect(turn.text).toMatch(/No language model is configured/);
});

test('the five overrides replace their parts', async () => {
  expect(await systemOf(WREN, { player, prompt: 'Only {{ player.name }}.' })).toBe('Only Ida.');
  const overrides = {
    character: 'A ghost.',
    player: '{{ player.name }} is lost.',
    playerLine: '{{ player.name }}: {{ text }}',
    characterLine: '[softly]',
  };
  const { say } = await createCharacterRig(
    { ...WREN, fallbacks: ['Boo.'] },
    { staging: { player, overrides } },
  );
  await say('hello');
  const { system, prompt } = await say('{{ 1 }}');
  expect(system).toMatch(/A ghost\.\n\nIda is lost\./);
  expect(system).not.toMatch(/ferry|cartographer/);
  expect(prompt.slice(1).map(({ content }) => content)).toEqual([
    'Ida: hello',
    '[softly]\nBoo.',
    'Ida: {{ 1 }}',
  ]);
});

async function messagesAfter(history, contextTokens) {
  const staged = await createCharacterRig({}, { llm: answeringLlm(undefined, contextTokens) });
  staged.scene.history.push(...history);
  return (await staged.say('now')).reply.messages.slice(1);
}
const call = (id, args = '{}') => ({ kind: 'tool_call', id, call_id: id, name: 'look', arguments: args });
const result = (id) => ({ kind: 'tool_result', id: `${id}r`, call_id: id, output: `saw ${id}` });

test('history is trimmed to the budget, newest first, and never grows past its cap', async () => {
  const long = Array.from({ length: 2000 }, (_, i) =>
    message(i % 2 ? 'assistant' : 'user', `line ${i} ${'x'.repeat(70)}`),
  );
  const kept = await messagesAfter(long, 1000);
  expect(kept.length).toBeGreaterThan(15);
  expect(kept.length).toBeLessThan(35);
  expect(kept.at(-2).content).toContain('line 1999');
  expect(await messagesAfter(long, 1_000_000)).toHaveLength(199);
});

test('a scripted turn shows a prompt that does not grow with the conversation', async () => {
  const scripted = await createCharacterRig({});
  scripted.scene.history.push(
    ...Array.from({ length: 300 }, (_, i) => message(i % 2 ? 'assistant' : 'user', `line ${i}`)),
  );
  const { prompt } = (await scripted.say('now')).decision;
  expect(prompt.length).toBeLessThan(25);
  expect(prompt.slice(-2).map(({ content }) => content)).toEqual(['line 299', 'now']);
});

test('unheard replies are left out, and tool calls stay paired', async () => {
  const history = [
    message('user', 'a'),
    message('assistant', ''),
    call('1'),
    call('2'),
    call('unanswered'),
    message('user', 'b'),
    result('2'),
    result('1'),
  ];
  expect(await messagesAfter(history)).toMatchObject([
    { content: 'a' },
    { role: 'assistant', toolCalls: [{ id: '1' }, { id: '2' }] },
    { callId: '1', content: 'saw 1' },
    { callId: '2' },
    { role: 'assistant' },
    { content: 'b now' },
  ]);
  expect(await messagesAfter([call('1', 'x'.repeat(9000)), result('1')], 1000)).toEqual([
    { role: 'user', content: 'now' },
  ]);
});

test('images pass through, except one whose turn failed', async () => {
  const shown = (turn_id) => message('user', turn_id, { images: [`data:${turn_id}`], turn_id });
  const messages = await messagesAfter([
    shown('t1'),
    message('assistant', 'Nice.', { turn_id: 't1' }),
    shown('t2'),
  ]);
  expect(messages.map(({ images }) => images)).toEqual([['data:t1'], undefined, undefined]);
  const scripted = await createCharacterRig({});
  await expect(scripted.turn({ kind: 'line', text: '', spoken: false, images: 1 })).rejects.toThrow(
    /needs a language model/,
  );
});

test("with nothing said it greets, and after a tool's result it still follows the goal", async () => {
  const goals =
    'goals: [{ name: g, activation: { trigger: t }, actions: [{ instruction: Check the tide. }] }]';
  const { turn, trigger, scene } = await createCharacterRig(
    { greeting: 'Ahoy, {player}.', goals },
    { llm: answeringLlm() },
  );
  expect(await turn({ kind: 'none' })).toMatchObject({ text: 'Ahoy, friend.', source: 'greeting' });
  await trigger('t');
  scene.history.push(call('1'), result('1'));
  const { system, reply } = await turn({ kind: 'none' });
  expect(system).toContain('Check the tide.');
  expect(reply.messages.at(-1).role).toBe('tool');
});
