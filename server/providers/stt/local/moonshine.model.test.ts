import { afterAll, expect, test } from 'vitest';
import { concatSamples, SPEECH_RATE } from '../../../audio/pcm.ts';
import { callOptions, collect } from '../../../testing/rigs/provider-contract.ts';
import { createBuiltInEngines } from '../../built-in/engines.ts';

const engines = createBuiltInEngines();
afterAll(() => engines.close());

const ANSWERS = ['yes', 'no', 'zero', 'one', 'two', 'three', 'four', 'eight', 'nine'];

async function hear(samples) {
  const options = { ...callOptions(), trimmed: true, answers: ANSWERS };
  return (await engines.stt.transcribe({ samples, sampleRate: SPEECH_RATE }, options)).text;
}

async function say(text) {
  const chunks = await collect(engines.tts.speak(text, { ...callOptions(), voice: 'rms' }));
  return concatSamples(chunks.map(({ audio }) => audio.samples));
}

test.each([
  ['For.', 'Four.'],
  ['Too.', 'Two.'],
  ['Ate.', 'Eight.'],
  ['No.', 'No.'],
  ['Stop.', 'Stop.'],
  ['Sorry.', 'Sorry.'],
  ['One moment.', 'One moment.'],
  ['A room for two people.', 'A room for two people.'],
])('with answers awaited, %j is heard as %j', async (said, heard) => {
  expect((await hear(await say(said))).replace(/\W$/, '.')).toBe(heard);
});

test('a beep is no answer', async () => {
  expect(await hear(Float32Array.from({ length: 6_000 }, (_, at) => 0.3 * Math.sin(at / 3)))).toBe('');
});

test('is surer of the stop after a whole sentence than after a part of one', async () => {
  const samples = await say('We will close the gate before the storm reaches the valley.');
  const closureOf = async (share) => {
    const audio = { samples: samples.slice(0, samples.length * share), sampleRate: SPEECH_RATE };
    return (await engines.stt.transcribe(audio, callOptions())).closure;
  };
  const whole = await closureOf(1);
  for (const share of [0.4, 0.75]) expect(await closureOf(share)).toBeLessThan(whole - 1);
});
