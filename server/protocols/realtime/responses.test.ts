import { describe, expect, it } from 'vitest';
import { userLine } from '../../testing/clients/realtime-client.ts';
import { LONG_REPLY, orderOf, useRealtimeRig } from '../../testing/rigs/realtime-rig.ts';

const rig = useRealtimeRig();
const add = (client, item, more = {}) =>
  client.request({ type: 'conversation.item.create', item, ...more }, 'conversation.item.added');

async function startHeldReply(client) {
  rig.llm.queue({ text: LONG_REPLY, holdAfter: 12 });
  await client.addText('Tell me of the river.');
  client.send({ type: 'response.create' });
  return client.waitFor('response.output_text.delta');
}

describe('items', () => {
  it('are placed, retrieved and deleted, and the prompt follows', async () => {
    const client = await rig.connectText();
    await add(client, { ...userLine('Third.'), id: 'c' });
    const first = await add(client, { ...userLine('First.'), id: 'a' }, { previous_item_id: 'root' });
    const reply = { type: 'message', role: 'assistant', content: [{ type: 'output_text', text: 'Second.' }] };
    const second = await add(client, reply, { previous_item_id: 'a' });
    await add(client, { ...userLine('Mistake.'), id: 'd' });
    await client.request({ type: 'conversation.item.delete', item_id: 'd' }, 'conversation.item.deleted');
    const { item } = await client.request(
      { type: 'conversation.item.retrieve', item_id: 'a' },
      'conversation.item.retrieved',
    );
    await client.respond();

    expect([first.previous_item_id, second.previous_item_id]).toEqual([null, 'a']);
    expect(item).toEqual({ ...userLine('First.'), id: 'a', object: 'realtime.item', status: 'completed' });
    expect(rig.lastPrompt()).toMatch(/First\..*Second\..*Third\./);
    expect(rig.lastPrompt()).not.toContain('Mistake');
    await expect(add(client, { ...userLine('Again.'), id: 'a' })).rejects.toMatchObject({
      code: 'item_create_duplicate_item_id',
    });
  });

  it('carry an image to the language model', async () => {
    const client = await rig.connectText();
    const image_url = 'data:image/png;base64,iVBORw0KGgo=';
    const content = [
      { type: 'input_text', text: 'What is this?' },
      { type: 'input_image', image_url },
    ];
    expect((await add(client, { type: 'message', role: 'user', content })).item.content).toEqual(content);
    await client.respond();
    expect(rig.lastPrompt()).toContain(image_url);
  });
});

describe('a response', () => {
  it('takes its own options for that response only', async () => {
    const client = await rig.connectText();
    const { response } = await client.respond({ instructions: 'Whisper.', metadata: { scene: 'dock' } });
    expect(response.metadata).toEqual({ scene: 'dock' });
    expect(rig.lastPrompt()).toContain('Whisper.');
    await client.say('And now?');
    expect(rig.lastPrompt()).not.toContain('Whisper.');
  });

  it('refuses a second while it runs, and gives way to one sent right behind a cancel', async () => {
    const client = await rig.connectText();
    await startHeldReply(client);
    await expect(client.respond()).rejects.toMatchObject({
      code: 'conversation_already_has_active_response',
    });

    const from = client.log.length;
    client.send({ type: 'response.cancel' });
    client.send({ type: 'response.create' });
    const [cancelled, next] = [await client.reply(), await client.reply()];

    expect(cancelled.response).toMatchObject({
      status_details: { type: 'cancelled', reason: 'client_cancelled' },
      output: [{ status: 'incomplete' }],
    });
    expect(
      orderOf(client.log.slice(from))
        .filter((type) => !type.endsWith('delta'))
        .slice(0, 5),
    ).toEqual([
      'response.output_text.done',
      'response.content_part.done',
      'conversation.item.done',
      'response.output_item.done',
      'response.done',
    ]);
    expect(next.response.status).toBe('completed');
  });

  it('has no output when cancelled before its first word', async () => {
    const client = await rig.connectText();
    rig.llm.queue({ stall: true });
    client.send({ type: 'response.create' });
    client.send({ type: 'response.cancel' });
    const { response, events } = await client.reply();
    expect(response).toMatchObject({ status: 'cancelled', output: [] });
    expect(events).toEqual([]);
  });

  it('ends as failed when the model does, and the next one works', async () => {
    const client = await rig.connectText();
    rig.llm.queue({ status: 400, errorMessage: 'No such thing.' });
    const { response } = await client.say('Hello.');
    expect(response.status).toBe('failed');
    expect(response.status_details.error.message).toContain('No such thing.');
    expect((await client.say('Hello?')).response.status).toBe('completed');
  });

  it('runs out of band beside another, on its own input, and leaves no mark', async () => {
    const client = await rig.connectText();
    await startHeldReply(client);
    const [asked] = client.all('conversation.item.added');
    rig.llm.queue('Geography.');
    const input = [{ type: 'item_reference', id: asked.item.id }, userLine('Name the topic.')];
    const aside = await client.respond({ conversation: 'none', input });

    expect(aside).toMatchObject({ text: 'Geography.', response: { conversation_id: null } });
    expect(rig.lastPrompt()).toMatch(/Tell me of the river.*Name the topic/);
    expect(client.all('conversation.item.added')).toHaveLength(2);
    rig.llm.release();
    expect((await client.reply()).text).toBe(LONG_REPLY);
    await client.say('Go on.');
    expect(rig.lastPrompt()).not.toMatch(/Geography|Name the topic/);
  });

  it('is cancelled out of band by its id alone', async () => {
    const client = await rig.connectText();
    rig.llm.queue({ stall: true });
    const { response } = await client.request(
      { type: 'response.create', response: { conversation: 'none' } },
      'response.created',
    );
    expect((await client.request({ type: 'response.cancel' }, 'error')).error.code).toBe(
      'response_cancel_not_active',
    );
    client.send({ type: 'response.cancel', response_id: response.id });
    expect((await client.reply()).response).toMatchObject({ id: response.id, status: 'cancelled' });
  });
});

describe('function calls', () => {
  const tools = [{ type: 'function', name: 'tide', parameters: { type: 'object' } }] as const;

  it('come several a turn, after any words, and their outputs reach the next response', async () => {
    const tool_choice = { type: 'function', name: 'tide' } as const;
    const client = await rig.connectText({ session: { tools: [...tools], tool_choice } });
    const toolCalls = ['north', 'south'].map((bank) => ({ name: 'tide', arguments: { bank } }));
    rig.llm.queue({ text: 'One moment.', toolCalls });
    const { response, events } = await client.say('How is the tide?');
    const calls = client.all('response.function_call_arguments.done');

    expect(rig.llm.requests[0].tool_choice).toBe('required');
    expect(rig.llm.requests[0].tools).toMatchObject([{ function: { name: 'tide' } }]);
    expect(response.output.map(({ type }) => type)).toEqual(['message', 'function_call', 'function_call']);
    expect(calls).toMatchObject([
      { name: 'tide', output_index: 1, arguments: '{"bank":"north"}' },
      { name: 'tide', output_index: 2, arguments: '{"bank":"south"}' },
    ]);
    expect(
      events.filter(({ item }) => item?.type === 'function_call').map(({ item }) => item.status),
    ).toEqual(['in_progress', 'completed', 'in_progress', 'completed']);

    for (const [index, { call_id }] of calls.entries()) {
      await add(client, { type: 'function_call_output', call_id, output: `${index} feet` });
    }
    expect(client.all('response.created')).toHaveLength(1);
    await client.respond({ tool_choice: 'none' });
    expect(rig.llm.requests[1].messages.slice(-2)).toMatchObject([
      { role: 'tool', tool_call_id: calls[0].call_id, content: '0 feet' },
      { role: 'tool', tool_call_id: calls[1].call_id, content: '1 feet' },
    ]);
  });
});

describe('triggers', () => {
  const bell = { name: 'bell', parameters: [{ name: 'bank', value: 'far' }] };

  it.each([bell, { trigger: bell }])('fire a goal when sent as %j', async (fields) => {
    const client = await rig.connectText({ character: 'ferryman' });
    client.send({ type: 'tableread.trigger', ...fields });
    expect((await client.reply()).text).toBe('Who rings from the far bank?');
    expect(client.all('tableread.trigger')).toMatchObject([
      { name: 'inworld.goal.complete.hush_bell', parameters: [] },
    ]);
  });

  it('wait for the floor without holding up a cancel', async () => {
    const client = await rig.connectText({ character: 'ferryman' });
    await startHeldReply(client);
    client.send({ type: 'tableread.trigger', ...bell });
    client.send({ type: 'response.cancel' });
    expect((await client.reply()).response.status).toBe('cancelled');
    expect((await client.reply()).text).toBe('Who rings from the far bank?');
  });

  it('take effect before a line that is sent right behind them', async () => {
    const client = await rig.connectText({ character: 'ferryman' });
    client.send({ type: 'tableread.trigger', name: 'inworld.goal.disable.hush_quote' });
    client.send({ type: 'conversation.item.create', item: userLine('What is the fare?') });
    client.send({ type: 'response.create' });
    expect((await client.reply()).text).toBe('');
    expect((await client.reply()).text).toBe('This is the stand-in speaking.');
  });
});

describe('staging', () => {
  it('reaches the prompt of the next turn', async () => {
    await rig.call('PUT', '/api/characters/staged', {
      name: 'Staged',
      prompt: 'It is {{ weather }}.',
      context: { weather: 'dry' },
    });
    const client = await rig.connectText({ character: 'staged' });
    client.send({ type: 'tableread.staging.update', context: { weather: 'snowing' } });
    await client.say('Hello.');
    expect(rig.lastPrompt()).toContain('It is snowing.');
  });
});
