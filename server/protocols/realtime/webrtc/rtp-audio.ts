import type { OpusPacketDecoder } from '@audio/decode-opus/core';
import type { OpusCodec } from '../../../audio/opus.ts';
import { concatSamples, SPEECH_RATE } from '../../../audio/pcm.ts';
import type { Connection } from '../connection.ts';
import { FRAME_MS } from './speaker.ts';

/** Opus timestamps count at 48 kHz, whatever the audio's rate. */
const TICKS_PER_MS = 48;
const MAX_GAP_MS = 2000;
const REPORT_EVERY_MS = 30_000;
/** After a longer stall the stream carries on from now, and does not rush to catch up. */
const MAX_LATE_MS = 200;
const SILENT_PACKET = Buffer.from([0xf8, 0xff, 0xfe]);

export interface AudioPacket {
  timestamp: number;
  payload: Buffer;
}

/** Lost or unsent packets become silence, so that pauses keep their length. Late ones are dropped. */
export function createPacketReader(
  decoder: OpusPacketDecoder,
  { microphone, report }: Pick<Connection, 'microphone' | 'report'>,
): (packet: AudioPacket) => void {
  decoder.configure({ channels: 1, sampleRate: SPEECH_RATE });
  let expectedTimestamp: number | undefined;
  let isBehind = false;
  let reportedAt = Number.NEGATIVE_INFINITY;

  // A full buffer would otherwise be reported fifty times a second.
  function reportSparingly(error: unknown): void {
    if (performance.now() - reportedAt < REPORT_EVERY_MS) return;
    reportedAt = performance.now();
    report(error);
  }

  return ({ timestamp, payload }) => {
    const gapMs = ((timestamp - (expectedTimestamp ?? timestamp)) | 0) / TICKS_PER_MS;
    const isLate = gapMs < 0 && gapMs > -MAX_GAP_MS;
    if (isBehind || isLate || payload.length === 0) return;
    const [speech] = decoder.decodeFrames([payload]).channelData;
    if (!speech) return;
    expectedTimestamp = timestamp + (speech.length * 1000 * TICKS_PER_MS) / SPEECH_RATE;
    const gap = new Float32Array(Math.round((Math.max(0, Math.min(gapMs, MAX_GAP_MS)) * SPEECH_RATE) / 1000));
    const samples = concatSamples([gap, speech]);

    // Packets that come in one burst are all taken: only a wait that outlasts the burst means falling behind.
    const timer = setImmediate(() => {
      isBehind = true;
    });
    microphone.append({ samples, sampleRate: SPEECH_RATE }, reportSparingly).then(() => {
      clearImmediate(timer);
      isBehind = false;
    });
  };
}

/** Sends a packet every 20 ms of real time, silent ones too, which keeps the receiver's buffer steady. */
export function startPacketWriter(
  codec: OpusCodec,
  nextFrame: () => Float32Array | undefined,
  send: (packet: AudioPacket) => void,
): () => void {
  let dueAt = performance.now();
  let timestamp = 0;
  let timer = setTimeout(tick);

  function tick(): void {
    const now = performance.now();
    dueAt = Math.max(dueAt, now - MAX_LATE_MS) + FRAME_MS;
    timer = setTimeout(tick, Math.max(0, dueAt - now));
    const frame = nextFrame();
    send({ timestamp, payload: frame ? codec.encode(frame) : SILENT_PACKET });
    timestamp = (timestamp + FRAME_MS * TICKS_PER_MS) >>> 0;
  }

  return () => clearTimeout(timer);
}
