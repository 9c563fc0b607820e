import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import type { Principal } from '../access/principal.ts';
import { type TablereadError, toPublicError } from '../runtime/errors.ts';
import { createTokenBucket } from '../runtime/token-bucket.ts';
import type { Services } from '../services.ts';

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

/** Past either, reading stops until the handler has caught up, and TCP holds the sender back. */
const MAX_WAITING_FRAMES = 256;
const MAX_WAITING_BYTES = 1024 * 1024;
const FLUSHED_BYTES = 256 * 1024;
/** A turn sends a dozen small events at once, and they share a write. A longer frame, such as audio, waits for none. */
const MAX_GATHERED_LENGTH = 2048;
const MAX_REASON_BYTES = 123;
/** Time for a peer to read why it is cut off. */
const CLOSE_FRAME_MS = 1000;

function closeCodeFor(error: TablereadError): number {
  if (error.code === 'server_shutting_down') return 1001;
  if (error.status === 503 || error.status === 429) return 1013;
  return error.status >= 500 ? 1011 : 1008;
}

function fitReason(reason: string): string {
  const { read } = new TextEncoder().encodeInto(reason, new Uint8Array(MAX_REASON_BYTES));
  return reason.slice(0, read);
}

/** Runs one accepted WebSocket until it closes. */
export function runSocket(ws: WebSocket, wire: Duplex, services: Services, start: SocketStart): void {
  const { sockets: pool, clock, log, access } = services;
  const { limits } = pool;
  const ended = new AbortController();
  const cleanups: (() => void)[] = [];
  const flushWaiters: (() => void)[] = [];
  const buckets = [createTokenBucket(clock, { perSecond: limits.framesPerSecond, burst: limits.frameBurst })];
  let identified = false;
  let closedByUs = false;
  let waitingFrames = 0;
  let waitingBytes = 0;
  let showedLife = true;
  let unsentAtLastShed = 0;

  function close(code = 1000, reason = ''): void {
    closedByUs = true;
    ws.close(code, fitReason(reason));
    // The peer's answer to the close must be read.
    ws.resume();
    ended.abort();
  }

  function terminate(): void {
    closedByUs = true;
    ws.terminate();
    ended.abort();
  }

  function report(thrown: unknown): TablereadError {
    const error = toPublicError(thrown);
    if (error !== thrown && thrown !== ended.signal.reason)
      log.error({ err: thrown }, 'socket handler failed');
    return error;
  }

  function afterWrite(): void {
    if (ws.bufferedAmount > FLUSHED_BYTES) return;
    unsentAtLastShed = 0;
    for (const resolve of flushWaiters.splice(0)) resolve();
  }

  const socket: Socket = {
    signal: ended.signal,
    send(frame) {
      if (ws.readyState !== ws.OPEN) return;
      if (ws.bufferedAmount > limits.maxUnsentBytes) {
        log.warn('dropped a socket that is not being read');
        terminate();
        return;
      }
      if (!wire.writableCorked) {
        wire.cork();
        process.nextTick(() => wire.uncork());
      }
      ws.send(frame, afterWrite);
      if (frame.length > MAX_GATHERED_LENGTH) wire.uncork();
      if (ws.bufferedAmount > unsentAtLastShed + 4 * FLUSHED_BYTES) {
        unsentAtLastShed = ws.bufferedAmount;
        pool.shedSlowReaders();
      }
    },
    sendJson: (value) => socket.send(JSON.stringify(value)),
    async flushed() {
      if (ended.signal.aborted || ws.bufferedAmount <= FLUSHED_BYTES) return;
      await new Promise<void>((resolve) => flushWaiters.push(resolve));
    },
    close,
    fail(thrown) {
      const error = report(thrown);
      if (!ended.signal.aborted) handler?.onFail?.(error);
      close(closeCodeFor(error), error.message);
    },
    identify(principal) {
      if (identified || ended.signal.aborted) return;
      const max = principal.role === 'visitor' ? limits.maxSocketsPerVisitor : limits.maxSocketsPerCredential;
      const claim = pool.claim(principal.account, max);
      identified = true;
      buckets.push(claim.frames);
      cleanups.push(claim.release, access.onRevoked(principal, socket.fail));
    },
  };

  let handler: SocketHandler | undefined;
  let queue = Promise.resolve()
    .then(async () => {
      handler = await start(socket);
    })
    .catch(socket.fail);

  async function handle(data: Buffer, isBinary: boolean): Promise<void> {
    if (closedByUs || !handler) return;
    const frame: Frame = isBinary ? data : data.toString();
    try {
      await handler.onFrame(frame);
    } catch (thrown) {
      if (!handler.onError) throw thrown;
      handler.onError(report(thrown));
    }
  }

  // The adapter's own listener would copy and decode each frame for a callback that is not used.
  queueMicrotask(() => {
    ws.removeAllListeners('message');
    ws.on('message', receive);
  });
  ws.on('message', receive);

  function receive(data: Buffer, isBinary: boolean): void {
    if (closedByUs) return;
    showedLife = true;
    if (!buckets.every((bucket) => bucket.take())) {
      close(1008, `Too many messages: the limit is ${limits.framesPerSecond} a second on a connection.`);
      return;
    }
    waitingBytes += data.length;
    if (++waitingFrames > MAX_WAITING_FRAMES || waitingBytes > MAX_WAITING_BYTES) ws.pause();
    queue = queue
      .then(() => handle(data, isBinary))
      .catch(socket.fail)
      .then(() => {
        waitingBytes -= data.length;
        if (--waitingFrames === 0 && ws.isPaused) ws.resume();
      });
  }

  // Counted on the wire, since a frame is buffered whole before it is seen.
  let anonymousBytes = 0;
  wire.on('data', function limitStranger(chunk: Buffer): void {
    anonymousBytes += chunk.length;
    if (!identified && anonymousBytes <= limits.maxAnonymousBytes) return;
    wire.off('data', limitStranger);
    if (identified) return;
    ws.pause();
    // The credential may be in a frame that still waits to be handled.
    queue = queue.then(() => {
      if (identified) return ws.resume();
      close(1008, 'Send a credential before anything large.');
      ws.pause();
      setTimeout(terminate, CLOSE_FRAME_MS).unref();
    });
  });

  // Real time even under a test's clock, which may jump by hours between a ping and its pong.
  let unsentAtLastPing = 0;
  const pinger = setInterval(() => {
    const reading = ws.bufferedAmount < unsentAtLastPing;
    if (!showedLife && !reading && !ws.isPaused) return terminate();
    showedLife = false;
    unsentAtLastPing = ws.bufferedAmount;
    ws.ping();
  }, limits.pingIntervalMs).unref();
  ws.on('pong', () => {
    showedLife = true;
  });

  cleanups.push(
    () => clearInterval(pinger),
    clock.after(limits.authTimeoutMs, () => {
      if (!identified) close(1008, 'No credential arrived in time.');
    }),
  );
  const leavePool = pool.add({
    get unsentBytes() {
      return ws.readyState === ws.CLOSED ? 0 : ws.bufferedAmount;
    },
    close,
    terminate,
  });

  ws.on('error', (error) => log.debug({ code: (error as { code?: string }).code }, 'socket error'));
  ws.on('close', () => ended.abort());
  const closed = new Promise((resolve) => ws.once('close', resolve));
  ended.signal.addEventListener('abort', () => {
    for (const cleanup of [...cleanups.splice(0), ...flushWaiters.splice(0)]) cleanup();
    queue
      .then(() => handler?.onClose?.())
      .catch(report)
      .then(() => closed)
      .then(leavePool);
  });
}
