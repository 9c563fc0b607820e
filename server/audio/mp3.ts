import { createMp3Encoder } from 'wasm-media-encoders';
import { TablereadError } from '../runtime/errors.ts';
import type { Codec } from './codec.ts';

const RATES = [8_000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000] as const;
const KILOBITS = [8, 16, 24, 32, 40, 48, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320] as const;

/** Constant bit rate, so that a stream needs no header and any player can tell its length. */
export async function createMp3Codec(sampleRate: number, bitRate: number): Promise<Codec> {
  const outputSampleRate = RATES.find((rate) => rate === sampleRate);
  if (!outputSampleRate) {
    throw new TablereadError(
      'invalid_value',
      `MP3 has no sample rate of ${sampleRate} Hz. Use ${RATES.join(', ')}.`,
    );
  }
  const lame = await createMp3Encoder();
  const bitrate = KILOBITS.findLast((kilobits) => kilobits * 1000 <= bitRate) ?? KILOBITS[0];
  lame.configure({ channels: 1, sampleRate, outputSampleRate, bitrate });
  // The results are views of the encoder's own memory.
  return {
    sampleRate,
    encode: (samples) => lame.encode([samples]).slice(),
    finish: () => lame.finalize().slice(),
  };
}
