import type { Kysely, Transaction } from 'kysely';
import type { Tables } from './tables.ts';

export type Queries = Kysely<Tables>;
export type Change = Transaction<Tables>;

/** Three ways into one database. On PostgreSQL they are the same pool. */
export interface Database {
  kind: 'sqlite' | 'postgres';
  /** For look-ups by key. On SQLite they run on the event loop, and never wait for a write. */
  read: Queries;
  /** For reads whose cost grows with the data. On SQLite they have a thread of their own. */
  scan: Queries;
  /** Durable once a statement or a transaction resolves. On SQLite it has a thread of its own. */
  write: Queries;
  close(): Promise<void>;
}
