import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { encodeFrame } from '../audio/frames.ts';
import { MAX_LOGGED_EVENTS } from './event-log.ts';
import { toLines } from './lines.ts';
import { createPushToTalk } from './push-to-talk.ts';
import { createSession } from './session.ts';

let sockets = [];

class FakeSocket {
  static OPEN = 1;
  readyState = 1;
  bufferedAmount = 0;
  sent = [];
  constructor(url) {
    this.url = url;
    sockets.push(this);
  }
  send(frame) {
    this.sent.push(JSON.parse(frame));
  }
  close() {}
}

beforeEach(() => {
  const memory = new Map();
  sockets = [];
  vi.useFakeTimers();
  vi.stubGlobal('WebSocket', FakeSocket);
  vi.stubGlobal('location', { origin: 'http://127.0.0.1' });
  vi.stubGlobal('sessionStorage', {
    getItem: (key) => memory.get(key) ?? null,
    setItem: memory.set.bind(memory),
  });
  vi.stubGlobal('addEventListener', () => {});
  vi.stubGlobal('removeEventListener', () => {});
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

const receive = (type, fields = {}) =>
  sockets.at(-1).onmessage({ data: JSON.stringify({ type, ...fields }) });
const accept = (items = []) =>
  receive('tableread.conversation', { id: 'conv', resumed: items.length > 0, scripted: true, items });
const drop = (code) => sockets.at(-1).onclose({ code, reason: '' });
const sent = () => sockets.at(-1).sent;
const sentTypes = () => sent().map(({ type }) => type);
const settle = () => vi.advanceTimersByTimeAsync(0);
const message = (id, role, text = '') => ({
  id,
  type: 'message',
  role,
  status: 'completed',
  content: [{ type: 'input_text', text }],
});
const done = (id = 'r1') => receive('response.done', { response: { id, status_details: null } });

function beginReply() {
  receive('response.created', { response: { id: 'r1', conversation_id: 'conv' } });
  receive('response.output_item.added', { response_id: 'r1', item: message('a1', 'assistant') });
}

/** Three words, a second each. */
function deliverAudio() {
  const words = [3, 7, 13].map((text_end, n) => ({ text_end, start_ms: n * 1000, end_ms: n * 1000 + 900 }));
  receive('response.output_audio_transcript.delta', { item_id: 'a1', delta: 'One two three' });
  receive('tableread.words', { item_id: 'a1', words });
  receive('response.output_audio.delta', { item_id: 'a1', delta: encodeFrame(new Float32Array(8)) });
}

function connected() {
  const commands = [];
  let report = (_progress) => {};
  const createSpeaker = (onProgress) => {
    report = onProgress;
    return { wake() {}, duck() {}, command: ({ type }) => commands.push(type) };
  };
  const session = createSession({ token: () => 'token', memoryKey: 'test', createSpeaker });
  session.open('guide');
  accept();
  const played = (playedMs, finished = false) => report({ id: 'a1', playedMs, finished });
  return {
    session,
    commands,
    played,
    texts: () => toLines(session.store.getState()).map((line) => line.text),
  };
}

describe('interruptions', () => {
  test('speech cuts a delivered reply at the played samples, and the caption follows them', () => {
    const { session, played, commands, texts } = connected();
    beginReply();
    deliverAudio();
    done();
    played(1600.7);
    expect(session.voice.store.getState().captionEnd).toBe(7);
    receive('input_audio_buffer.speech_started', { item_id: 'u1' });
    expect(commands.at(-1)).toBe('stop');
    expect(sent()).toMatchObject([{ type: 'conversation.item.truncate', item_id: 'a1', audio_end_ms: 1600 }]);
    receive('conversation.item.truncated', { item_id: 'a1', audio_end_ms: 1600 });
    expect(texts()).toEqual(['One two', '']);
  });

  test('speech after a reply has finished truncates nothing', () => {
    const { played } = connected();
    beginReply();
    deliverAudio();
    done();
    played(2900, true);
    receive('input_audio_buffer.speech_started', { item_id: 'u1' });
    expect(sent()).toEqual([]);
  });

  test('a character that may not be interrupted plays on', () => {
    const { commands } = connected();
    receive('session.updated', {
      session: { audio: { input: { turn_detection: { interrupt_response: false } } } },
    });
    beginReply();
    deliverAudio();
    receive('input_audio_buffer.speech_started', { item_id: 'u1' });
    expect(commands).not.toContain('stop');
  });

  test('typing cancels, drops the audio that was on its way, truncates at 0, and only then sends', async () => {
    const { session, commands } = connected();
    beginReply();
    session.sendText('Wait');
    await settle();
    deliverAudio();
    done();
    expect(commands).not.toContain('push');
    expect(sentTypes()).toEqual([
      'response.cancel',
      'conversation.item.truncate',
      'conversation.item.create',
      'response.create',
    ]);
    expect(sent()[1].audio_end_ms).toBe(0);
  });

  test('text that is ahead of its audio is unheard, and goes when the reply is cancelled', () => {
    const { session, texts } = connected();
    beginReply();
    receive('response.content_part.added', { item_id: 'a1', part: { type: 'audio' } });
    receive('response.output_audio_transcript.delta', { item_id: 'a1', delta: 'Never spoken' });
    expect(session.voice.store.getState().awaitedId).toBe('a1');
    receive('conversation.item.done', { item: message('a1', 'assistant') });
    expect(texts()).toEqual([]);
  });

  test('two quick lines never ask for two replies at once', async () => {
    const { session } = connected();
    session.sendText('First');
    session.sendText('Second');
    await settle();
    expect(sentTypes()).toEqual(['conversation.item.create', 'response.create', 'response.cancel']);
    beginReply();
    done();
    expect(sentTypes().slice(3)).toEqual(['conversation.item.create', 'response.create']);
  });
});

describe('the transcript', () => {
  function utter(id, transcript) {
    receive('input_audio_buffer.speech_started', { item_id: id });
    receive('conversation.item.added', { item: message(id, 'user') });
    receive('conversation.item.input_audio_transcription.completed', { item_id: id, transcript });
  }

  test('shows a partial transcript, and no bubble when nothing was said after all', () => {
    const { texts } = connected();
    receive('input_audio_buffer.speech_started', { item_id: 'u1' });
    receive('tableread.partial_transcript', { item_id: 'u1', text: 'Is there' });
    expect(texts()).toEqual(['Is there']);
    utter('u1', '');
    expect(texts()).toEqual([]);
  });

  test('joins the halves of a line, and withdraws the reply between them', () => {
    const { texts } = connected();
    utter('u1', 'I would like');
    beginReply();
    receive('tableread.direction', { response_id: 'r1', text: 'shrugs' });
    deliverAudio();
    utter('u2', 'a room');
    receive('tableread.turn_joined', { item_ids: ['u1', 'u2'], withdrawn_response_id: 'r1' });
    expect(texts()).toEqual(['I would like a room']);
  });

  test('keeps only the latest raw events, without their audio', () => {
    const { session } = connected();
    for (let count = 0; count <= MAX_LOGGED_EVENTS; count++) receive('rate_limits.updated');
    deliverAudio();
    const { events } = session.store.getState();
    expect(events).toHaveLength(MAX_LOGGED_EVENTS);
    expect(events.at(-1).event.delta).toMatch(/characters of audio/);
  });
});

describe('the connection', () => {
  test('backs off, resumes, restores the settings, and sends again the line that was lost', async () => {
    const { session } = connected();
    session.updateSettings({ temperature: 0.2 });
    session.sendText('Lost');
    await settle();
    for (const waitMs of [250, 500, 1000]) {
      const before = sockets.length;
      drop(1006);
      await vi.advanceTimersByTimeAsync(waitMs / 2 - 1);
      expect(sockets).toHaveLength(before);
      await vi.advanceTimersByTimeAsync(waitMs / 2 + 1);
      expect(sockets).toHaveLength(before + 1);
    }
    expect(sockets.at(-1).url).toContain('conversation=conv');
    accept();
    await settle();
    expect(sentTypes()).toEqual(['session.update', 'conversation.item.create', 'response.create']);
  });

  test('does not repeat a line that had arrived', async () => {
    const { session } = connected();
    session.sendText('Arrived');
    await settle();
    const { id } = sent()[0].item;
    drop(1006);
    await vi.advanceTimersByTimeAsync(250);
    accept([{ id, kind: 'message', role: 'user', text: 'Arrived' }]);
    await settle();
    expect(sent()).toEqual([]);
  });

  test('stays closed after a refusal, and says why once', async () => {
    const { session, texts } = connected();
    receive('error', { error: { code: 'share_revoked', message: 'Revoked.' } });
    drop(1008);
    await vi.advanceTimersByTimeAsync(60_000);
    expect(sockets).toHaveLength(1);
    expect(session.store.getState()).toMatchObject({ status: 'closed', failure: { code: 'share_revoked' } });
    expect(texts()).toEqual([]);
  });

  test('starts afresh when its conversation has been deleted', () => {
    connected();
    receive('error', { error: { code: 'conversation_not_found', message: 'Gone.' } });
    drop(4004);
    expect(sockets[1].url).not.toContain('conversation=');
  });

  test('takes back a setting that the server refuses', () => {
    const { session, texts } = connected();
    session.updateSettings({ audio: { output: { speed: 1.2 } } });
    session.updateSettings({ audio: { output: { voice: 'nobody' } } });
    receive('error', {
      error: { code: 'invalid_value', message: 'No such voice.', event_id: sent()[1].event_id },
    });
    expect(session.store.getState().settings).toEqual({ audio: { output: { speed: 1.2 } } });
    expect(texts()).toEqual(['No such voice.']);
  });
});

test('push-to-talk sends what came just before the press and just after the release, and nothing else', async () => {
  const { session } = connected();
  const button = createPushToTalk(session);
  let frame = 0;
  const hear = (count) => {
    for (let left = count; left > 0; left--) button.hear(Float32Array.of(frame++ / 32_768));
  };
  hear(100);
  button.press();
  hear(10);
  button.release();
  hear(100);
  await settle();
  const frames = sent().flatMap(({ audio }) => (audio ? [Buffer.from(audio, 'base64').readInt16LE()] : []));
  expect([frames[0], frames.at(-1), frames.length]).toEqual([80, 117, 38]);
  expect([sentTypes()[0], ...sentTypes().slice(-2)]).toEqual([
    'input_audio_buffer.clear',
    'input_audio_buffer.commit',
    'response.create',
  ]);
});
