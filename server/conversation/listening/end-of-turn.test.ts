import { expect, it } from 'vitest';
import { endOfTurnWaitMs } from './end-of-turn.ts';
import { cadenceOf } from './prosody.ts';

/** A second at 140 Hz, then a last syllable at another pitch. */
function hum(endingHz) {
  let phase = 0;
  const samples = Float32Array.from({ length: 19_200 }, (_, at) => {
    phase += (2 * Math.PI * (at < 16_000 ? 140 : endingHz)) / 16_000;
    return 0.3 * Math.sin(phase) + 0.1 * Math.sin(2 * phase);
  });
  return { samples, sampleRate: 16_000 };
}
const wait = (text, { endingHz = 105, phrases = [] } = {}) =>
  endOfTurnWaitMs({ text, audio: hum(endingHz), phrases }, 'auto');

it('measures how far the voice falls', () => {
  expect(cadenceOf(hum(105)).pitch).toBeCloseTo(-5, 0);
  expect(cadenceOf(hum(140)).pitch).toBeCloseTo(0, 0);
  expect(cadenceOf({ samples: new Float32Array(16_000), sampleRate: 16_000 })).toBeUndefined();
});

it('waits longer on the same words when the voice is held up', () => {
  expect(wait('The road is long.', { endingHz: 140 })).toBeGreaterThan(wait('The road is long.'));
});

it('ranks a known phrase, a question, a statement, an open line and a dangling one', () => {
  const waits = [
    wait('Open the gate.', { phrases: ['open the gate'] }),
    wait('Is the road long?', { endingHz: 180 }),
    wait('The road is long.'),
    wait('The road is long'),
    wait('The road is long and.'),
  ];
  expect(waits).toEqual([...new Set(waits)].sort((a, b) => a - b));
});

it.each(['If the bridge is down.', 'But the horse.', ''])('waits on %j, which is no sentence', (text) => {
  expect(wait(text)).toBeGreaterThan(wait('The bridge is down.'));
});

it('counts the silence from where the voice faded', () => {
  const audio = hum(105);
  audio.samples.fill(0.001, -960);
  expect(endOfTurnWaitMs({ text: 'The road is long.', audio, phrases: [] }, 'auto')).toBe(
    wait('The road is long.') - 60,
  );
});
