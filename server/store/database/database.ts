import type { CompiledQuery, Kysely, Transaction } from 'kysely';
import type { Tables } from './tables.ts';

export type Queries = Kysely<Tables>;
export type Change = Transaction<Tables>;

/** Statements that need no result of each other. The first is the guard: unless it changes a row, no other runs. */
export type Batch = readonly CompiledQuery[];

/** Returns whether the guard held. */
export async function runBatch(change: Change, batch: Batch): Promise<boolean> {
  for (const [index, statement] of batch.entries()) {
    const { numAffectedRows } = await change.executeQuery(statement);
    if (index === 0 && !numAffectedRows) return false;
  }
  return true;
}

/** Three ways into one database. On PostgreSQL they are the same pool. */
export interface Database {
  kind: 'sqlite' | 'postgres';
  /** For look-ups by key. On SQLite they run on the event loop, and never wait for a write. */
  read: Queries;
  /** For reads whose cost grows with the data. On SQLite they have a thread of their own. */
  scan: Queries;
  /** Durable once a statement or a transaction resolves. On SQLite it has a thread of its own. */
  write: Queries;
  /** `runBatch` in a transaction. On SQLite it takes one trip to the thread, and batches that wait share a commit. */
  commit(batch: Batch): Promise<boolean>;
  close(): Promise<void>;
}
