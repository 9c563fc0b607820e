import type { StopReason } from '../../../schema/conversation/trace.ts';
import type { PartPlace } from '../../../schema/realtime/server-events.ts';
import { createResamplingSink } from '../audio-format.ts';
import type { Link, Speaker } from '../link.ts';

export const SPEAKER_RATE = 24_000;
export const FRAME_MS = 20;
const FRAME_SAMPLES = (SPEAKER_RATE * FRAME_MS) / 1000;

interface Playback {
  place: PartPlace;
  waiting: Float32Array[];
  sentSamples: number;
  /** No more audio will come. */
  isWritten: boolean;
}

export interface PacedSpeaker extends Speaker {
  /** The next 20 ms, or undefined for silence. Whoever calls it sets the pace. */
  nextFrame(): Float32Array | undefined;
}

/** Holds replies until their time comes, so it knows how much of each the player was sent. */
export function createPacedSpeaker({ conversation, session, send }: Link): PacedSpeaker {
  const queue: Playback[] = [];
  let lastResponseId = '';

  async function cutToSent({ place, sentSamples }: Playback, reason: StopReason): Promise<void> {
    const { response_id, item_id, content_index } = place;
    // An item's length is known only once its turn is over.
    if (conversation.activeTurn?.id === response_id) await conversation.interrupt(reason);
    const item = conversation.findItem(item_id);
    if (item?.kind !== 'message') return;
    const audio_end_ms = Math.floor(Math.min((sentSamples * 1000) / SPEAKER_RATE, item.audio_ms ?? 0));
    await conversation.truncate(item_id, { audioMs: audio_end_ms });
    send({ type: 'conversation.item.truncated', item_id, content_index, audio_end_ms });
  }

  async function clear(reason: StopReason): Promise<void> {
    const dropped = queue.splice(0);
    send({
      type: 'output_audio_buffer.cleared',
      response_id: dropped[0]?.place.response_id ?? lastResponseId,
    });
    await Promise.all(dropped.map((playback) => cutToSent(playback, reason)));
  }

  conversation.subscribe((event) => {
    const interrupts = session.current.audio.input.turn_detection?.interrupt_response;
    // It fails only if the item has just been deleted or the conversation closed.
    if (event.type === 'speech_started' && interrupts && queue.length > 0)
      clear('turn_detected').catch(() => {});
  });

  return {
    clear: () => clear('client_cancelled'),
    open(place) {
      const playback: Playback = { place, waiting: [], sentSamples: 0, isWritten: false };
      queue.push(playback);
      lastResponseId = place.response_id;
      const sink = createResamplingSink(SPEAKER_RATE, (samples) => playback.waiting.push(samples));
      return {
        write: sink.write,
        end(isWhole) {
          sink.end(isWhole);
          playback.isWritten = true;
        },
      };
    },
    nextFrame() {
      const [playback] = queue;
      if (!playback) return undefined;
      const { response_id } = playback.place;
      if (playback.waiting.length > 0) {
        if (playback.sentSamples === 0) send({ type: 'output_audio_buffer.started', response_id });
        return takeFrame(playback);
      }
      if (playback.isWritten) {
        queue.shift();
        if (playback.sentSamples > 0) send({ type: 'output_audio_buffer.stopped', response_id });
      }
      return undefined;
    },
  };
}

function takeFrame(playback: Playback): Float32Array {
  const frame = new Float32Array(FRAME_SAMPLES);
  let filled = 0;
  for (let part = playback.waiting.shift(); part; part = playback.waiting.shift()) {
    const taken = part.subarray(0, FRAME_SAMPLES - filled);
    frame.set(taken, filled);
    filled += taken.length;
    if (taken.length === part.length) continue;
    playback.waiting.unshift(part.subarray(taken.length));
    break;
  }
  playback.sentSamples += filled;
  return frame;
}
