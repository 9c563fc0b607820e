import { sql } from 'kysely';
import type { Clock } from '../runtime/clock.ts';
import type { Database } from './database/database.ts';

/** Totals that all nodes share. */
export interface CounterStore {
  get(name: string): Promise<number>;
  /** Returns the new total. With `ttlMs`, the count starts again that long after its first addition. */
  add(name: string, amount: number, ttlMs?: number): Promise<number>;
  reset(name: string): Promise<void>;
}

export function createCounterStore({ read, write }: Database, clock: Clock): CounterStore {
  return {
    async get(name) {
      const row = await read.selectFrom('counters').selectAll().where('name', '=', name).executeTakeFirst();
      return row && (row.expires_at ?? Infinity) > clock.now() ? row.value : 0;
    },
    async add(name, amount, ttlMs) {
      const expired = sql`counters.expires_at <= ${clock.now()}`;
      const { value } = await write
        .insertInto('counters')
        .values({ name, value: amount, expires_at: ttlMs === undefined ? null : clock.now() + ttlMs })
        .onConflict((conflict) =>
          conflict.column('name').doUpdateSet({
            value: sql`excluded.value + case when ${expired} then 0 else counters.value end`,
            expires_at: sql`case when ${expired} then excluded.expires_at else counters.expires_at end`,
          }),
        )
        .returning('value')
        .executeTakeFirstOrThrow();
      return value;
    },
    async reset(name) {
      await write.deleteFrom('counters').where('name', '=', name).execute();
    },
  };
}
