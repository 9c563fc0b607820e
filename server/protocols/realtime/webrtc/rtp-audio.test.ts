import { createOpusDecoder } from '@audio/decode-opus/core';
import { expect, it } from 'vitest';
import { createOpusCodec } from '../../../audio/opus.ts';
import { durationMs } from '../../../audio/pcm.ts';
import { TablereadError } from '../../../runtime/errors.ts';
import { createPacketReader } from './rtp-audio.ts';

const payload = createOpusCodec(24_000, 40_000).encode(
  new Float32Array(480).map((_, at) => Math.sin(at / 9) / 2),
);

async function readerWith(append) {
  const reported = [];
  const read = createPacketReader(await createOpusDecoder(), {
    microphone: { append },
    report: (error) => reported.push(error),
  });
  return {
    reported,
    read: (frame, bytes = payload) =>
      read({ timestamp: (2 ** 32 - 1920 + frame * 960) >>> 0, payload: bytes }),
  };
}

it('keeps time across lost, late and damaged packets, and a timestamp that wraps', async () => {
  const lengths = [];
  const { read } = await readerWith(async (audio) => void lengths.push(durationMs(audio)));
  for (const frame of [0, 1, 4, 3, 5]) read(frame);
  read(6, Buffer.from([0xff]));
  read(7);
  read(100_000);
  expect(lengths).toEqual([20, 20, 60, 20, 40, 2020]);
});

it('drops packets while the listener is behind', async () => {
  let count = 0;
  const { read } = await readerWith(() => new Promise(() => count++));
  read(0);
  await new Promise(setImmediate);
  read(1);
  expect(count).toBe(1);
});

it('reports a full buffer once', async () => {
  const { read, reported } = await readerWith(async (_, onError) =>
    onError(new TablereadError('input_audio_buffer_full', '')),
  );
  for (const frame of [0, 1, 2]) read(frame);
  expect(reported).toHaveLength(1);
});
