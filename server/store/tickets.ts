import type { Clock } from '../runtime/clock.ts';
import { sha256 } from '../runtime/digest.ts';
import type { Database } from './database/database.ts';

/** Short-lived values that can be used once across all nodes: single-use tokens and nonces. */
export interface TicketStore {
  /** False when a live ticket with this id exists. */
  put(kind: string, id: string, value: unknown, ttlMs: number): Promise<boolean>;
  has(kind: string, id: string): Promise<boolean>;
  get<T>(kind: string, id: string): Promise<T | undefined>;
  /** Returns the value and removes it, atomically. */
  take<T>(kind: string, id: string): Promise<T | undefined>;
}

/** An id is often a secret, so only its hash is stored. */
export function createTicketStore({ read, write }: Database, clock: Clock): TicketStore {
  async function get<T>(kind: string, id: string): Promise<T | undefined> {
    const row = await read
      .selectFrom('tickets')
      .select(['value', 'expires_at'])
      .where('kind', '=', kind)
      .where('id', '=', sha256(id))
      .executeTakeFirst();
    return row && row.expires_at > clock.now() ? JSON.parse(row.value) : undefined;
  }
  const has = async (kind: string, id: string): Promise<boolean> => (await get(kind, id)) !== undefined;

  return {
    get,
    has,
    async put(kind, id, value, ttlMs) {
      const fields = { value: JSON.stringify(value ?? null), expires_at: clock.now() + ttlMs };
      const stored = await write
        .insertInto('tickets')
        .values({ kind, id: sha256(id), ...fields })
        .onConflict((conflict) =>
          conflict.columns(['kind', 'id']).doUpdateSet(fields).where('tickets.expires_at', '<=', clock.now()),
        )
        .returning('id')
        .executeTakeFirst();
      return stored !== undefined;
    },
    async take(kind, id) {
      // A guess must not take the write lock.
      if (!(await has(kind, id))) return undefined;
      const row = await write
        .deleteFrom('tickets')
        .where('kind', '=', kind)
        .where('id', '=', sha256(id))
        .returning('value')
        .executeTakeFirst();
      return row && JSON.parse(row.value);
    },
  };
}
