import { z } from 'zod';
import type { Pcm } from '../../audio/pcm.ts';
import { TablereadError } from '../../runtime/errors.ts';
import { nameSchema, optional } from '../game-client/frames.ts';
import { checkRecordingSize, decodeRecording } from '../game-client/recording.ts';

const RAW_TYPE = /^audio\/(x-)?(pcm|raw|l16|linear16)/;
const rate = optional(z.int().min(8000).max(192_000));

export const audioConfigSchema = z
  .object({ mime_type: optional(nameSchema), sampling_rate: rate, sample_rate: rate })
  .transform((config) => ({
    mimeType: config.mime_type?.toLowerCase() || undefined,
    sampleRate: config.sampling_rate ?? config.sample_rate,
  }));

type AudioConfig = z.output<typeof audioConfigSchema>;

/** Holds bytes, not samples, because a chunk may end anywhere in a container. */
export interface AudioBuffer {
  readonly isEmpty: boolean;
  add(chunk: Uint8Array, config: AudioConfig | undefined): void;
  decode(): Promise<Pcm | undefined>;
  /** The settings stay, for a next recording that states none. */
  clear(): void;
}

export function createAudioBuffer(): AudioBuffer {
  // One growing buffer: a list would cost an object for each chunk, however small.
  let bytes = Buffer.alloc(0);
  let length = 0;
  let format: AudioConfig | undefined;

  function formatWith(given: AudioConfig | undefined): AudioConfig {
    const first = length === 0 && given?.mimeType ? given : format;
    if (!first) throw invalid('The first audio chunk needs a config with its mime_type.');
    if (RAW_TYPE.test(first.mimeType ?? '') && !first.sampleRate)
      throw invalid('Raw PCM needs a sampling_rate.');
    const { mimeType = first.mimeType, sampleRate = first.sampleRate } = given ?? {};
    if (mimeType !== first.mimeType || sampleRate !== first.sampleRate) {
      throw invalid(
        `The buffer holds ${first.mimeType} at ${first.sampleRate ?? 'no stated'} Hz. Send clear_audio before other settings.`,
      );
    }
    return first;
  }

  return {
    get isEmpty() {
      return length === 0;
    },
    add(chunk, config) {
      const needed = length + chunk.length;
      checkRecordingSize(needed);
      format = formatWith(config);
      if (needed > bytes.length) bytes = Buffer.concat([bytes], Math.ceil(needed * 1.5));
      bytes.set(chunk, length);
      length = needed;
    },
    decode() {
      const isRaw = RAW_TYPE.test(format?.mimeType ?? '');
      return decodeRecording(bytes.subarray(0, length), isRaw ? format?.sampleRate : undefined);
    },
    clear() {
      bytes = Buffer.alloc(0);
      length = 0;
    },
  };
}

function invalid(message: string): TablereadError {
  return new TablereadError('invalid_value', message, { param: 'config' });
}
