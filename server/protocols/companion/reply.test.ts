import { expect, it } from 'vitest';
import { pairTextWithAudio } from './reply.ts';

const text = (delta) => ({ type: 'text', delta });
const audio = (name, text_end) => ({ type: 'audio', audio: name, words: text_end ? [{ text_end }] : [] });

it.each([
  ['comes with its timings', [audio('a', 4), audio('b', 9)], ['One.', 'a', 'Two.', 'b']],
  [
    'comes ahead of its timings',
    [audio('a'), audio('b', 4), audio('c'), audio('d', 9)],
    ['One.', 'a', 'b', 'Two.', 'c', 'd'],
  ],
  ['stops short', [audio('a', 4)], ['One.', 'a', 'Two.']],
])('sends each sentence just before its voice, when the audio %s', (_case, voice, expected) => {
  const sent = [];
  const keep = (value) => sent.push(value);
  const onEvent = pairTextWithAudio({ text: keep, audio: keep });
  for (const event of [text('One.'), text(' Two.'), ...voice, { type: 'message_done' }]) onEvent(event);
  expect(sent).toEqual(expected);
});
