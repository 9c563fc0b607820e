import type { Logger } from 'pino';
import type { Clock } from '../runtime/clock.ts';
import { TablereadError } from '../runtime/errors.ts';
import { newId } from '../runtime/ids.ts';
import type { ShareRecord } from '../store/shares.ts';
import type { Store } from '../store/store.ts';

const LEASE_MS = 30_000;
const RENEW_MS = 10_000;

/** Holds a link's cap on concurrent visitors across nodes. The seats of a node that died are free after 30 s. */
export interface Seats {
  /** Throws `share_full`. Returns the function that gives the seat back. */
  take(share: ShareRecord, account: string): Promise<() => void>;
  close(): Promise<void>;
}

export function createSeats({ store, clock, log }: { store: Store; clock: Clock; log: Logger }): Seats {
  const held = new Set<string>();
  const warn = (error: unknown): void => log.warn({ err: error }, "could not update visitors' seats");
  let leaving: Promise<unknown> = Promise.resolve();
  let stopRenewing: (() => void) | undefined;

  function renewLater(): void {
    stopRenewing ??= clock.after(RENEW_MS, () => {
      stopRenewing = undefined;
      store.shares.renewSeats([...held], LEASE_MS).catch(warn);
      if (held.size > 0) renewLater();
    });
  }

  return {
    async take(share, account) {
      const id = newId('seat');
      await leaving;
      if (!(await store.shares.takeSeat(share, { id, account }, LEASE_MS))) {
        const message = 'Too many people are using this link at the moment. Try again shortly.';
        throw new TablereadError('share_full', message, { status: 503 });
      }
      held.add(id);
      renewLater();
      return () => {
        if (held.delete(id)) leaving = leaving.then(() => store.shares.leaveSeat(id)).catch(warn);
      };
    },
    async close() {
      stopRenewing?.();
      await leaving;
    },
  };
}
