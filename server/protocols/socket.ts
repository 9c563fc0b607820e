import { type HttpBindings, upgradeWebSocket } from '@hono/node-server';
import type { Context } from 'hono';
import type { WebSocket } from 'ws';
import type { Principal } from '../access/principal.ts';
import { TablereadError } from '../runtime/errors.ts';
import type { Services } from '../services.ts';
import { runSocket } from './socket-connection.ts';

/** Text or binary. */
export type Frame = string | Uint8Array;

export interface Socket {
  /** Aborts when the connection ends. */
  readonly signal: AbortSignal;
  /** Does nothing once the connection is closing. A reader that falls too far behind is dropped. */
  send(frame: Frame): void;
  sendJson(value: unknown): void;
  /** Resolves once little is left unsent, or the connection ends. Await it between the parts of a long output. */
  flushed(): Promise<void>;
  /** What was sent before still arrives. Frames that wait to be handled are dropped. */
  close(code?: number, reason?: string): void;
  /** Closes with the error's message and the code that fits: 1008 refused, 1013 busy, 1001 stopping, 1011 a fault. */
  fail(error: unknown): void;
  /**
   * Says whose connection this is. Until then only 64 KB is taken, and after 10 s it closes with 1008.
   * From then on it closes when the credential is revoked. Throws `too_many_connections`.
   */
  identify(principal: Principal): void;
}

export interface SocketHandler {
  /** Frames come one at a time, in order: the next waits for this promise. Do not await a turn that a later frame may cancel. */
  onFrame(frame: Frame): void | Promise<void>;
  /** Gets what `onFrame` throws, made safe to send. Without it, the connection fails with that error. */
  onError?(error: TablereadError): void;
  /** Called by `socket.fail`, while a last frame can still be sent. */
  onFail?(error: TablereadError): void;
  /** Called once, after `onFrame` has returned for the last time. Use `socket.signal` to stop work sooner. */
  onClose?(): void | Promise<void>;
}

/** If it throws, the connection fails with that error. Frames that arrive meanwhile wait. */
export type SocketStart = (socket: Socket) => SocketHandler | Promise<SocketHandler>;

export function isUpgrade(c: Context): boolean {
  return c.req.header('upgrade')?.toLowerCase() === 'websocket';
}

/** The one way to take a WebSocket: `app.get(path, (c) => acceptSocket(c, services, start))`. */
export function acceptSocket(c: Context, services: Services, start: SocketStart): Promise<Response> {
  if (!isUpgrade(c)) {
    throw new TablereadError('upgrade_required', 'This address takes WebSocket connections.', {
      status: 426,
    });
  }
  services.sockets.checkRoom();
  return upgradeWebSocket(c, {
    onOpen: (_event, context) =>
      runSocket(context.raw as WebSocket, (c.env as HttpBindings).incoming.socket, services, start),
  });
}

const SUBPROTOCOL_PREFIXES = ['bearer_', 'basic_', 'openai-insecure-api-key.'];

/** From the Authorization header, or from where a browser can put it: a subprotocol or `?Authorization=`. */
export function handshakeCredential(c: Context): string | undefined {
  const offered = (c.req.header('sec-websocket-protocol') ?? '').split(',').map((name) => name.trim());
  const [fromSubprotocol] = SUBPROTOCOL_PREFIXES.flatMap((prefix) =>
    offered.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length)),
  );
  return (
    c.req.header('authorization') ??
    fromSubprotocol ??
    c.req.query('Authorization') ??
    c.req.query('authorization')
  );
}

/** For protocols whose first frame is `{api_token}`. A missing, bad or late token closes with 1008. */
export function afterApiToken(
  services: Services,
  start: (socket: Socket, principal: Principal) => SocketHandler | Promise<SocketHandler>,
): SocketStart {
  return (socket) => {
    let handler: SocketHandler | undefined;
    return {
      async onFrame(frame) {
        if (handler) return handler.onFrame(frame);
        const principal = await services.access.authenticate(apiTokenOf(frame));
        if (!principal)
          return socket.close(1008, 'The first frame must be {"api_token": …} with a valid token.');
        socket.identify(principal);
        handler = await start(socket, principal);
      },
      onError: (error) => (handler?.onError ? handler.onError(error) : socket.fail(error)),
      onFail: (error) => handler?.onFail?.(error),
      onClose: () => handler?.onClose?.(),
    };
  };
}

function apiTokenOf(frame: Frame): string | undefined {
  try {
    const token: unknown = JSON.parse(String(frame)).api_token;
    return typeof token === 'string' ? token : undefined;
  } catch {
    return undefined;
  }
}
