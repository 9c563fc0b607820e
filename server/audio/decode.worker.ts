import { decoder as flac } from '@audio/decode-flac';
import { decoder as mp3 } from '@audio/decode-mp3';
import { decoder as oggOpus } from '@audio/decode-opus';
import { createOpusDecoder } from '@audio/decode-opus/core';
import { decoder as oggVorbis } from '@audio/decode-vorbis';
import { TablereadError } from '../runtime/errors.ts';
import { serveJobs } from '../runtime/worker-child.ts';
import { checkDecodedLength } from './decoded-length.ts';
import { concatSamples, type Pcm } from './pcm.ts';
import { checkSampleRate, resample } from './resample.ts';
import { type CompressedFormat, FORMAT_NAMES } from './sniff.ts';
import { readWebmOpus } from './webm.ts';

export type DecodeJobs = {
  decode(file: { format: CompressedFormat; bytes: Uint8Array; firstSeconds: number }): Promise<Pcm>;
};

interface Block {
  channelData: Float32Array[];
  sampleRate: number;
}

interface Decoder {
  decode(bytes: Uint8Array): Block;
  flush?(): Block;
  free(): void;
}

/** Small, because a few bytes of compressed silence can stand for minutes, and the limit is checked between feeds. */
const FEED_BYTES = 2_048;
const DECODERS: Record<Exclude<CompressedFormat, 'webm'>, () => Promise<Decoder>> = {
  mp3,
  flac,
  ogg_opus: oggOpus,
  ogg_vorbis: oggVorbis,
};

async function* decodeStream(decoder: Decoder, bytes: Uint8Array): AsyncGenerator<Block> {
  try {
    for (let start = 0; start < bytes.length; start += FEED_BYTES) {
      yield decoder.decode(new Uint8Array(bytes.subarray(start, start + FEED_BYTES)));
    }
    if (decoder.flush) yield decoder.flush();
  } finally {
    decoder.free();
  }
}

async function* decodeWebm(bytes: Uint8Array): AsyncGenerator<Block> {
  const decoder = await createOpusDecoder();
  try {
    const packets = readWebmOpus(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    const head: Buffer | undefined = packets.next().value;
    if (!head) return;
    if (head.length < 19 || head[18] !== 0) throw new Error('its Opus track is not mono or stereo');
    decoder.configure({ channels: head.readUInt8(9), preSkip: head.readUInt16LE(10) });
    for (const packet of packets) yield decoder.decodeFrames([packet]);
  } finally {
    decoder.free();
  }
}

function mixDown(channels: Float32Array[]): Float32Array {
  const mono = new Float32Array(channels[0]?.length ?? 0);
  for (const channel of channels) {
    for (let at = 0; at < mono.length; at++)
      mono[at] = (mono[at] as number) + (channel[at] || 0) / channels.length;
  }
  return mono;
}

async function collect(blocks: AsyncIterable<Block>, firstSeconds: number): Promise<Pcm> {
  const parts: Float32Array[] = [];
  let sampleRate = 0;
  let length = 0;
  for await (const block of blocks) {
    if (!block.channelData[0]?.length) continue;
    checkSampleRate(block.sampleRate);
    sampleRate ||= block.sampleRate;
    const { samples } = resample(
      { samples: mixDown(block.channelData), sampleRate: block.sampleRate },
      sampleRate,
    );
    length += samples.length;
    checkDecodedLength(length, sampleRate);
    parts.push(samples);
    if (length >= firstSeconds * sampleRate) break;
  }
  if (length === 0) throw new Error('it holds no readable audio, so it is damaged or cut short');
  return { samples: concatSamples(parts), sampleRate };
}

serveJobs(
  (): DecodeJobs => ({
    async decode({ format, bytes, firstSeconds }) {
      try {
        return await collect(
          format === 'webm' ? decodeWebm(bytes) : decodeStream(await DECODERS[format](), bytes),
          firstSeconds,
        );
      } catch (error) {
        if (error instanceof TablereadError) throw error;
        const cause = error instanceof Error && error.name === 'Error' ? error.message : 'it is damaged';
        throw new TablereadError(
          'invalid_audio',
          `The ${FORMAT_NAMES[format]} file cannot be read: ${cause}.`,
        );
      }
    },
  }),
);
