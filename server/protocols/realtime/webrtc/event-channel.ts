import type { RTCDataChannel } from 'werift';
import { TablereadError } from '../../../runtime/errors.ts';
import type { ServerEvent } from '../../../schema/realtime/server-events.ts';
import type { Connection } from '../connection.ts';

const MAX_UNOPENED_EVENTS = 200;
const MAX_UNSENT_BYTES = 8 * 1024 * 1024;
const MAX_WAITING_FRAMES = 1000;
const MAX_WAITING_BYTES = 8 * 1024 * 1024;

export interface EventChannel {
  /** Events wait until the client's channel is open. */
  sendJson(event: ServerEvent): void;
  /** The first channel carries the events, whatever its name. */
  attach(channel: RTCDataChannel, connection: Connection): void;
}

/** A data channel cannot hold its sender back, so a client that gets too far ahead or behind is hung up on. */
export function createEventChannel(hangUp: () => void): EventChannel {
  const unopened: ServerEvent[] = [];
  let attached: { channel: RTCDataChannel; connection: Connection } | undefined;
  let queue = Promise.resolve();
  const waiting = { frames: 0, bytes: 0 };

  function sendJson(event: ServerEvent): void {
    if (attached?.channel.readyState !== 'open') {
      if (unopened.length < MAX_UNOPENED_EVENTS) unopened.push(event);
      return;
    }
    const { channel, connection } = attached;
    try {
      channel.send(JSON.stringify(event));
    } catch {
      const message = `A ${event.type} event was too large for the data channel.`;
      if (event.type !== 'error') connection.report(new TablereadError('event_too_large', message));
    }
    if (channel.bufferedAmount > MAX_UNSENT_BYTES) hangUp();
  }

  function receive(frame: string | Buffer, connection: Connection): void {
    waiting.bytes += frame.length;
    if (++waiting.frames > MAX_WAITING_FRAMES || waiting.bytes > MAX_WAITING_BYTES) {
      hangUp();
      return;
    }
    queue = queue.then(async () => {
      await connection.receive(frame);
      waiting.frames--;
      waiting.bytes -= frame.length;
    });
  }

  return {
    sendJson,
    attach(channel, connection) {
      if (attached) return;
      attached = { channel, connection };
      const sendHeld = (): void => unopened.splice(0).forEach(sendJson);
      channel.onMessage.subscribe((frame) => receive(frame, connection));
      channel.stateChanged.subscribe((state) => {
        if (state === 'open') sendHeld();
        if (state === 'closed') hangUp();
      });
      sendHeld();
    },
  };
}
