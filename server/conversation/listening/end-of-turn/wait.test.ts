import fc from 'fast-check';
import { expect, it } from 'vitest';
import { finishedLogOdds } from './estimate.ts';
import { indexPhrases, UNPROMPTED } from './prompting.ts';
import { cadenceOf } from './prosody.ts';
import { createPace, endOfTurnWaitMs } from './wait.ts';

/** A voice at 140 Hz, whose last 400 ms have another pitch and level. */
function hum({ endingHz = 125, endingGain = 0.8, seconds = 1.25 } = {}) {
  let phase = 0;
  const samples = Float32Array.from({ length: seconds * 16_000 }, (_, at) => {
    const isEnding = at >= (seconds - 0.4) * 16_000;
    phase += (2 * Math.PI * (isEnding ? endingHz : 140)) / 16_000;
    return (isEnding ? endingGain : 1) * (0.3 * Math.sin(phase) + 0.1 * Math.sin(2 * phase));
  });
  return { samples, sampleRate: 16_000 };
}
const odds = (text, { voice, closure, ...prompting } = {}) =>
  finishedLogOdds({ text, audio: hum(voice), closure, prompting: { ...UNPROMPTED, ...prompting } });
const wait = (text, options) => endOfTurnWaitMs(odds(text, options), 1);

it('measures how far the voice falls and fades', () => {
  const { pitch, loudness } = cadenceOf(hum({ endingHz: 105, endingGain: 0.5 }));
  expect(pitch).toBeCloseTo(-5, 0);
  expect(Math.abs(loudness + 6)).toBeLessThan(1);
  expect(cadenceOf(hum({ endingHz: 140 })).pitch).toBeCloseTo(0, 0);
  expect(cadenceOf({ samples: new Float32Array(16_000), sampleRate: 16_000 })).toBeUndefined();
});

it('waits longer on the same words when the voice is held up', () => {
  const held = { voice: { endingHz: 150, endingGain: 1 } };
  expect(wait('The road is long.', held)).toBeGreaterThan(wait('The road is long.'));
});

it('ranks a known phrase, a question, a statement, an open line and a dangling one', () => {
  const ranked = [
    odds('Open the gate.', { relationTo: indexPhrases(['open the gate']) }),
    odds('Is the road long?'),
    odds('The road is long.'),
    odds('The road is long'),
    odds('The road is long and.'),
  ];
  expect(ranked).toEqual([...new Set(ranked)].sort((a, b) => b - a));
});

it.each(['If the bridge is.', 'But the horse.', 'Sell me a.', 'I was hoping to.', 'Um.', ''])(
  'waits on %j, which is no sentence',
  (text) => {
    expect(wait(text)).toBeGreaterThan(wait('The bridge is down.'));
  },
);

it('outwaits a comma that the recogniser wrote as a full stop but doubts', () => {
  const line = 'The miller took his grain down to the landing.';
  const voice = { seconds: 2.5 };
  expect(wait(line, { voice, closure: 1 })).toBeGreaterThan(500);
  expect(wait(line, { voice, closure: 5 })).toBeCloseTo(380, -1);
  expect(wait(line, { voice, closure: 5, relationTo: indexPhrases([line]) })).toBe(224);
});

it('expects more from someone who is explaining, but not after their question', () => {
  const long = { voice: { seconds: 4 }, closure: 4 };
  expect(wait('The mill is shut. The miller took his grain away.', long)).toBeGreaterThan(500);
  expect(wait('The mill is shut. Did the miller take his grain away?', long)).toBe(224);
});

it('takes a few words as an answer once a question was asked, unless they dangle', () => {
  expect(wait('The grey one.', { hasAsked: true })).toBeLessThan(wait('The grey one.'));
  expect(wait('I want the.', { hasAsked: true })).toBe(wait('I want the.'));
});

it('reads no English into another language, and counts words that have no spaces between them', () => {
  expect(wait('Il y en a.', { isEnglish: false })).toBeLessThan(wait('Il y en a.'));
  expect(wait('我想要一个安静的房间。', { isEnglish: false })).toBeLessThan(
    wait('好。', { isEnglish: false }),
  );
});

it('stays within its bounds for any text and any pauses', () => {
  const text = fc.oneof(
    fc.string({ unit: 'grapheme' }),
    fc.constantFrom('constructor', '__proto__ toString'),
  );
  fc.assert(
    fc.property(
      text,
      fc.array(fc.nat(60_000)),
      fc.option(fc.double({ noNaN: true }), { nil: undefined }),
      (line, pauses, closure) => {
        const pace = createPace();
        for (const ms of pauses) pace.paused(ms);
        const waitMs = endOfTurnWaitMs(odds(line, { voice: { seconds: 0.5 }, closure }), 1, pace.factor);
        expect(waitMs).toBeGreaterThanOrEqual(224);
        expect(waitMs).toBeLessThanOrEqual(1408);
      },
    ),
    { seed: 3, numRuns: 60 },
  );
});
