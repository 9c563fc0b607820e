import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createDucker } from './ducker.ts';
import { decodeFrame, encodeFrame, FRAME_MS, rms, WIRE_RATE } from './frames.ts';
import { createPlaybackQueue } from './playback-queue.ts';

const tone = (hz, ms) =>
  Float32Array.from(
    { length: (WIRE_RATE * ms) / 1000 },
    (_, n) => 0.5 * Math.sin((2 * Math.PI * hz * n) / WIRE_RATE),
  );

function player(rate) {
  const reports = [];
  const queue = createPlaybackQueue(rate, (progress) => reports.push(progress));
  const play = (ms) => {
    const output = new Float32Array(128 * Math.ceil((rate * ms) / 128_000));
    for (let start = 0; start < output.length; start += 128)
      queue.render(output.subarray(start, start + 128));
    return output;
  };
  return { ...queue, play, reports };
}

test('samples survive the wire', () => {
  fc.assert(
    fc.property(fc.int16Array(), (values) => {
      const samples = Float32Array.from(values, (value) => value / 32_768);
      expect(decodeFrame(encodeFrame(samples))).toEqual(samples);
    }),
    { seed: 1 },
  );
  expect([...decodeFrame(encodeFrame(Float32Array.of(3, -3)))]).toEqual([32_767 / 32_768, -1]);
});

describe('playback', () => {
  test.each([44_100, 48_000, 16_000])(
    'a tone keeps its pitch and length at %i Hz, however it is cut',
    (rate) => {
      fc.assert(
        fc.property(fc.integer({ min: 100, max: 9000 }), (size) => {
          const { command, play, reports } = player(rate);
          const samples = tone(440, 500);
          for (let at = 0; at < samples.length; at += size)
            command({ type: 'push', id: 'a', samples: samples.subarray(at, at + size) });
          command({ type: 'end', id: 'a' });
          const error = play(600)
            .slice(200, rate / 2 - 200)
            .map((sample, n) => sample - 0.5 * Math.sin((2 * Math.PI * 440 * (n + 200)) / rate));
          expect(rms(error)).toBeLessThan(0.002);
          expect(reports.at(-1)).toEqual({ id: 'a', playedMs: expect.closeTo(500, 0), finished: true });
        }),
        { seed: 2, numRuns: 10 },
      );
    },
  );

  test('the first block already sounds', () => {
    const { command, play } = player(48_000);
    command({ type: 'push', id: 'a', samples: tone(440, 20) });
    expect(rms(play(1))).toBeGreaterThan(0.2);
  });

  test('a wait for the network does not count as played, and the next reply waits its turn', () => {
    const { command, play, reports } = player(48_000);
    command({ type: 'push', id: 'a', samples: tone(440, 200) });
    command({ type: 'push', id: 'b', samples: tone(440, 100) });
    command({ type: 'end', id: 'b' });
    play(2000);
    expect(reports.at(-1)).toMatchObject({ id: 'a', finished: false });
    expect(reports.at(-1).playedMs).toBeLessThanOrEqual(200);
    command({ type: 'end', id: 'a' });
    play(200);
    expect(reports.filter(({ finished }) => finished).map(({ id }) => id)).toEqual(['a', 'b']);
  });

  test('a stop falls silent without a click', () => {
    const { command, play } = player(48_000);
    command({ type: 'push', id: 'a', samples: new Float32Array(WIRE_RATE).fill(0.5) });
    play(100);
    command({ type: 'stop' });
    const after = play(30);
    expect(after[0]).toBeCloseTo(0.5, 1);
    expect(after.at(-1)).toBe(0);
  });
});

describe('ducking', () => {
  function room() {
    const changes = [];
    const ducker = createDucker((ducked) => changes.push(ducked));
    const hear = (level, ms, rest = {}) => {
      for (let at = 0; at < ms; at += FRAME_MS) ducker.hear({ level, speech: false, playing: true, ...rest });
    };
    hear(0.001, 500);
    return { ...ducker, hear, changes };
  }

  test('a click ducks on its first frame, and the volume returns when nothing follows', () => {
    const { hear, changes } = room();
    hear(0.1, FRAME_MS);
    expect(changes).toEqual([true]);
    hear(0.001, 500);
    expect(changes).toEqual([true, false]);
  });

  test('the duck lasts until the server rules', () => {
    const { hear, overlap, changes } = room();
    hear(0.1, 100);
    overlap('started');
    hear(0.001, 2000);
    expect(changes).toEqual([true]);
    overlap('dismissed');
    expect(changes).toEqual([true, false]);
  });

  test('speech too soft for the energy test ducks once the model hears it', () => {
    const { hear, changes } = room();
    hear(0.003, 100);
    expect(changes).toEqual([]);
    hear(0.003, FRAME_MS, { speech: true });
    expect(changes).toEqual([true]);
  });

  test('an echo ducks once and not on every word, and the player still gets through', () => {
    const { hear, changes } = room();
    for (let word = 0; word < 8; word++) {
      hear(0.015, 200, { speech: true });
      hear(0.001, 500);
    }
    expect(changes).toEqual([true, false]);
    hear(0.08, FRAME_MS);
    expect(changes).toEqual([true, false, true]);
  });

  test('steady noise does not duck', () => {
    const { hear, changes } = room();
    hear(0.02, 6000, { playing: false });
    hear(0.025, 3000);
    expect(changes).toEqual([]);
  });
});
