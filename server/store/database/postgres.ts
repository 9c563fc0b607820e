import { Kysely, PostgresDialect, type PostgresPool, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import type { Database, Queries } from './database.ts';
import { explainStorageError } from './errors.ts';

const explain = (error: unknown): never => {
  throw explainStorageError(error);
};

/** PostgreSQL refuses NUL in text. JSON escapes it, so this touches only labels, previews and look-ups. */
const withoutNul = (value: unknown): unknown =>
  typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : value;

export function openPostgres(url: string): Database {
  const pool = new pg.Pool({
    connectionString: url,
    max: 10,
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
  });
  // A broken connection leaves the pool and fails the query that uses it. Unheard, the event would end the process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));

  const explainingPool: PostgresPool = {
    end: () => pool.end(),
    async connect() {
      const client = await pool.connect().catch(explain);
      const query = (sql: string, parameters: readonly unknown[]) =>
        client.query(sql, parameters.map(withoutNul)).catch(explain);
      return { query, release: () => client.release() } as unknown as PostgresPoolClient;
    },
  };
  const queries: Queries = new Kysely({ dialect: new PostgresDialect({ pool: explainingPool }) });
  return { kind: 'postgres', read: queries, scan: queries, write: queries, close: () => queries.destroy() };
}
