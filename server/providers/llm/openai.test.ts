import { expect, test } from 'vitest';
import { callOptions, collect, useBench } from '../../testing/rigs/provider-contract.ts';
import { statusFailure } from '../remote/failure.ts';

const bench = useBench();
const messages = [{ role: 'user', content: 'Hello?' }];
const stream = (...choices) =>
  choices.map((choice) => `data: ${JSON.stringify({ choices: [choice] })}\n\n`).join('');
const whole = (name, rest) => ({ function: { name, arguments: '{}' }, ...rest });

function eventsFor(raw, llm = bench.adapter('llm', 'custom')) {
  bench.vendors.behave({ raw }, {});
  return collect(llm.stream({ messages }, callOptions()));
}

test.each([
  ['without an index or an id', [whole('a'), whole('b')]],
  ['all with index 0', [whole('a', { index: 0, id: 'x' }), whole('b', { index: 0, id: 'y' })]],
])('tells apart whole tool calls %s', async (_name, calls) => {
  const events = await eventsFor(stream({ delta: { tool_calls: calls }, finish_reason: 'stop' }));
  expect(events.flatMap(({ call }) => call?.name ?? [])).toEqual(['a', 'b']);
  expect(events[0].call.id).not.toBe(events[1].call.id);
});

test("gives Gemini its call's signature back", async () => {
  const llm = bench.adapter('llm', 'gemini');
  const extra_content = { google: { thought_signature: 'c2ln' } };
  const [{ call }] = await eventsFor(
    stream({ delta: { tool_calls: [whole('a', { extra_content })] }, finish_reason: 'stop' }),
    llm,
  );
  await collect(
    llm.stream({ messages: [{ role: 'assistant', content: '', toolCalls: [call] }] }, callOptions()),
  );
  expect(bench.vendors.calls[1].body.messages[0].tool_calls[0].extra_content).toEqual(extra_content);
});

test('drops a tool call that the token limit cut short', async () => {
  const half = { index: 0, id: 'x', function: { name: 'a', arguments: '{"do' } };
  expect(await eventsFor(stream({ delta: { tool_calls: [half] }, finish_reason: 'length' }))).toEqual([
    { type: 'done', reason: 'length' },
  ]);
});

test('speaks only the text among content parts, and needs no end marker', async () => {
  const content = [
    { type: 'thinking', text: 'Hmm.' },
    { type: 'text', text: 'Yes.' },
  ];
  expect(await eventsFor(stream({ delta: { content }, finish_reason: 'stop' }).trimEnd())).toEqual([
    { type: 'text', delta: 'Yes.' },
    { type: 'done', reason: 'stop' },
  ]);
});

test('forces a tool by offering no other', async () => {
  const tools = ['ring', 'pour'].map((name) => ({ name, parameters: { type: 'object' } }));
  const request = { messages, tools, toolChoice: { name: 'pour' } };
  await collect(bench.adapter('llm', 'custom').stream(request, callOptions()));
  expect(bench.vendors.calls[0].body).toMatchObject({
    tools: [{ function: { name: 'pour' } }],
    tool_choice: 'required',
  });
});

test.each(['custom', 'anthropic'])('sends %s no half of an emoji', async (preset) => {
  const cut = [{ role: 'user', content: 'Cheers 🍺🍺'.slice(0, -1) }];
  await collect(bench.adapter('llm', preset).stream({ messages: cut }, callOptions()));
  expect(JSON.stringify(bench.vendors.calls[0].body.messages)).toContain('Cheers 🍺\ufffd');
});

test('does not ask again after a 500 that refuses an image', () => {
  expect(statusFailure({ id: 'local' }, 500, 'image input is not supported - hint: …').retryable).toBe(false);
});
