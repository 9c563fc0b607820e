import { isWorthRetrying } from '../../server/schema/realtime/close-codes.ts';
import type { ServerEvent } from '../../server/schema/realtime/server-events.ts';
import type { Failure } from './state.ts';

export interface ConnectionOptions {
  /** Read anew for each attempt, so that a reconnection resumes with a fresh token. */
  target(): { url: string; token: string };
  onEvent(event: ServerEvent): void;
  onDrop(failure: Failure, retrying: boolean): void;
}

export interface Connection {
  send(event: object): void;
  /** Bytes that the network has not taken yet. */
  backlog(): number;
  close(): void;
}

const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 10_000;
const LOST = { code: 'connection_lost', message: 'The connection to the server was lost.' };

/** A realtime socket that comes back by itself, with exponential backoff and jitter. */
export function connect({ target, onEvent, onDrop }: ConnectionOptions): Connection {
  let socket: WebSocket;
  let failedAttempts = 0;
  let retry: ReturnType<typeof setTimeout> | undefined;

  function attempt(): void {
    const { url, token } = target();
    let parting: typeof LOST | undefined;
    retry = undefined;
    socket = new WebSocket(url);
    socket.onopen = () => socket.send(JSON.stringify({ api_token: token }));
    socket.onmessage = ({ data }) => {
      const event: ServerEvent = JSON.parse(data);
      // The server says why just before it closes.
      parting = event.type === 'error' ? event.error : undefined;
      if (event.type === 'tableread.conversation') failedAttempts = 0;
      onEvent(event);
    };
    socket.onclose = ({ code, reason }) => {
      const retrying = isWorthRetrying(code);
      if (retrying) {
        const waitMs = Math.min(MAX_RETRY_MS, FIRST_RETRY_MS * 2 ** failedAttempts++);
        retry = setTimeout(attempt, waitMs * (0.5 + Math.random() / 2));
      }
      const cause = parting ?? (reason ? { code: 'closed', message: reason } : LOST);
      onDrop({ code: cause.code, message: cause.message, closeCode: code }, retrying);
    };
  }

  function retryNow(): void {
    if (retry === undefined) return;
    clearTimeout(retry);
    attempt();
  }

  attempt();
  addEventListener('online', retryNow);
  return {
    send(event) {
      if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(event));
    },
    backlog: () => socket.bufferedAmount,
    close() {
      clearTimeout(retry);
      removeEventListener('online', retryNow);
      socket.onopen = socket.onmessage = socket.onclose = null;
      socket.close(1000);
    },
  };
}
