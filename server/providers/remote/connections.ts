import type { Socket } from 'node:net';
import { Agent, buildConnector, type Dispatcher } from 'undici';

/** Outlasts the pause between two turns. Node's own default, 4 s, would put a TLS handshake in most of them. */
const IDLE_MS = 60_000;

export interface Connections {
  dispatcher: Dispatcher;
  /** Opens a connection for the next request to use, unless one is open. Nothing is sent on it. */
  warm(url: string): void;
  close(): Promise<void>;
}

export function createConnections(): Connections {
  const connector = buildConnector({});
  const openCounts = new Map<string, number>();
  const spares = new Map<string, Socket>();
  let closed = false;

  const originOf = (target: buildConnector.Options): string => `${target.protocol}//${target.host}`;

  function connect(target: buildConnector.Options, done: buildConnector.Callback): void {
    const origin = originOf(target);
    const count = (change: number): unknown => openCounts.set(origin, (openCounts.get(origin) ?? 0) + change);
    count(1);
    connector(target, (...result) => {
      if (result[1]) result[1].once('close', () => count(-1));
      else count(-1);
      done(...result);
    });
  }

  function keepSpare(origin: string, socket: Socket): void {
    spares.set(origin, socket);
    const drop = (): void => {
      if (spares.get(origin) !== socket) return;
      spares.delete(origin);
      socket.destroy();
    };
    socket.on('error', drop).once('end', drop).once('close', drop).setTimeout(IDLE_MS, drop).unref();
    if (closed) drop();
  }

  const dispatcher = new Agent({
    keepAliveTimeout: IDLE_MS,
    // Each call has a timeout of its own.
    headersTimeout: 0,
    bodyTimeout: 0,
    connect(target, done) {
      const spare = spares.get(originOf(target));
      if (!spare) return connect(target, done);
      spares.delete(originOf(target));
      queueMicrotask(() => done(null, spare.setTimeout(0).ref()));
    },
  });

  return {
    dispatcher,
    warm(url) {
      const { protocol, host, hostname, port } = new URL(url);
      const target = { protocol, host, port, hostname: hostname.replace(/^\[|\]$/g, '') };
      if (closed || openCounts.get(originOf(target))) return;
      connect(target, (_error, socket) => socket && keepSpare(originOf(target), socket));
    },
    async close() {
      closed = true;
      for (const socket of spares.values()) socket.destroy();
      await dispatcher.destroy();
    },
  };
}
