import { TablereadError } from '../runtime/errors.ts';
import { serveJobs } from '../runtime/worker-child.ts';
import { type Codec, withResampling } from './codec.ts';
import { createFlacCodec } from './flac.ts';
import { createMp3Codec } from './mp3.ts';
import { createOggOpusCodec } from './ogg-opus.ts';
import type { Pcm } from './pcm.ts';

export interface CompressedOptions {
  format: 'mp3' | 'ogg_opus' | 'flac';
  sampleRate: number;
  bitRate?: number;
}

export type EncodeJobs = {
  /** The first step of a stream carries `open`. A step without audio ends the stream. */
  step(step: { id: number; open?: CompressedOptions; pcm?: Pcm }): Promise<Uint8Array>;
  close(id: number): void;
};

/** Past this, the stream that has been quiet longest is dropped, so forgotten ones cannot pile up. */
const MAX_STREAMS = 256;
const DEFAULT_BIT_RATE = 64_000;

function createCodec({
  format,
  sampleRate,
  bitRate = DEFAULT_BIT_RATE,
}: CompressedOptions): Codec | Promise<Codec> {
  if (format === 'flac') return createFlacCodec(sampleRate);
  return format === 'mp3' ? createMp3Codec(sampleRate, bitRate) : createOggOpusCodec(sampleRate, bitRate);
}

serveJobs((): EncodeJobs => {
  const streams = new Map<number, ReturnType<typeof withResampling> & Pick<Codec, 'free'>>();

  function close(id: number): void {
    streams.get(id)?.free?.();
    streams.delete(id);
  }

  return {
    close,
    async step({ id, open, pcm }) {
      if (open) {
        if (streams.size >= MAX_STREAMS) close(streams.keys().next().value as number);
        const codec = await createCodec(open);
        streams.set(id, { ...withResampling(codec), free: codec.free });
      }
      const stream = streams.get(id);
      if (!stream) {
        throw new TablereadError('engine_failed', 'The audio encoder lost this stream. Try again.', {
          status: 503,
        });
      }
      streams.delete(id);
      streams.set(id, stream);
      if (pcm) return stream.push(pcm);
      const last = stream.end();
      close(id);
      return last;
    },
  };
});
