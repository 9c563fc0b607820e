import { decodeAudio } from '../../audio/decode.ts';
import { checkDecodedLength } from '../../audio/decoded-length.ts';
import { fromAlaw, fromMulaw, G711_RATE, toAlaw, toMulaw } from '../../audio/g711.ts';
import type { Pcm } from '../../audio/pcm.ts';
import { fromPcm16, toPcm16 } from '../../audio/pcm16.ts';
import { createResampler, type Resampler } from '../../audio/resample.ts';
import type { AudioFormat } from '../../schema/realtime/session.ts';
import { invalidValue } from './errors.ts';

const DELTA_MS = 200;
/** WAV, Ogg, WebM and FLAC. MP3 has no mark that raw samples could not have too. */
const CONTAINER_MARKS = ['RIFF', 'OggS', '\x1aE\xdf\xa3', 'fLaC'];

interface Codec {
  bytesPerSample: number;
  decode(bytes: Buffer): Float32Array;
  encode(samples: Float32Array): Buffer;
}

const CODECS: Record<AudioFormat['type'], Codec> = {
  'audio/pcm': { bytesPerSample: 2, decode: fromPcm16, encode: toPcm16 },
  'audio/pcmu': { bytesPerSample: 1, decode: fromMulaw, encode: toMulaw },
  'audio/pcma': { bytesPerSample: 1, decode: fromAlaw, encode: toAlaw },
  'audio/float32': {
    bytesPerSample: 4,
    // One NaN would poison the speech detector's state for good.
    decode: (bytes) =>
      new Float32Array(new Uint8Array(bytes).buffer).map((sample) => Math.max(-1, Math.min(1, sample || 0))),
    encode: (samples) => Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength),
  },
};

function rateOf(format: AudioFormat): number {
  return format.rate ?? G711_RATE;
}

export function fromBase64(text: string, param: string): Buffer {
  if (/[^\w+/=\s-]/.test(text)) throw invalidValue(param, `'${param}' is not base64.`);
  return Buffer.from(text, 'base64');
}

/** Reads a stream that may be cut in the middle of a sample. */
export function createAudioReader(format: AudioFormat): (bytes: Buffer) => Pcm {
  const { bytesPerSample, decode } = CODECS[format.type];
  let rest = Buffer.alloc(0);
  return (bytes) => {
    const joined = rest.length > 0 ? Buffer.concat([rest, bytes]) : bytes;
    const whole = joined.length - (joined.length % bytesPerSample);
    rest = Buffer.from(joined.subarray(whole));
    return { samples: decode(joined.subarray(0, whole)), sampleRate: rateOf(format) };
  };
}

/** A recording is a sound file, or else bare samples in the session's input format. */
export async function readRecording(bytes: Buffer, format: AudioFormat): Promise<Pcm> {
  const isFile = CONTAINER_MARKS.includes(bytes.toString('latin1', 0, 4));
  if (isFile) return decodeAudio(bytes);
  checkDecodedLength(bytes.length / CODECS[format.type].bytesPerSample, rateOf(format));
  return createAudioReader(format)(bytes);
}

/** Takes one reply's audio. */
export interface AudioSink {
  write(audio: Pcm): void;
  /** `isWhole` is false when the reply was cut short. */
  end(isWhole: boolean): void;
}

/** Converts a slice at a time, so that the first delta leaves before the rest of its sentence is converted. */
export function createResamplingSink(rate: number, onSamples: (samples: Float32Array) => void): AudioSink {
  let source: { rate: number; resampler: Resampler } | undefined;
  const send = (samples: Float32Array | undefined): void => {
    if (samples?.length) onSamples(samples);
  };
  return {
    write({ samples, sampleRate }) {
      if (source?.rate !== sampleRate) {
        send(source?.resampler.flush());
        source = { rate: sampleRate, resampler: createResampler(sampleRate, rate) };
      }
      const step = Math.round((sampleRate * DELTA_MS) / 1000);
      for (let start = 0; start < samples.length; start += step) {
        send(source.resampler.push(samples.subarray(start, start + step)));
      }
    },
    end(isWhole) {
      if (isWhole) send(source?.resampler.flush());
    },
  };
}

export function createDeltaSink(format: AudioFormat, sendDelta: (base64: string) => void): AudioSink {
  const { encode } = CODECS[format.type];
  return createResamplingSink(rateOf(format), (samples) => sendDelta(encode(samples).toString('base64')));
}
