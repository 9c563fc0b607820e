import { Kysely, PostgresDialect, type PostgresPool, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { type Database, type Queries, runBatch } from './database.ts';
import { explainStorageError } from './errors.ts';

const explain = (error: unknown): never => {
  throw explainStorageError(error);
};

/** PostgreSQL refuses NUL in text. JSON escapes it, so this touches only labels, previews and look-ups. */
const withoutNul = (value: unknown): unknown =>
  typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : value;

const APPLICATION_NAME = 'tableread';
const CONNECT_TIMEOUT_MS = 10_000;

/** Whether any Tableread process is connected to this database. */
export async function hasOtherClients(url: string): Promise<boolean> {
  const client = new pg.Client({
    connectionString: url,
    application_name: APPLICATION_NAME,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
  });
  try {
    await client.connect();
    const { rows } = await client.query(
      `select 1 from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()
        and application_name = current_setting('application_name')`,
    );
    return rows.length > 0;
  } catch (error) {
    return explain(error);
  } finally {
    await client.end();
  }
}

export function openPostgres(url: string): Database {
  const pool = new pg.Pool({
    connectionString: url,
    application_name: APPLICATION_NAME,
    // An idle server keeps a connection, by which `restore` sees it.
    min: 1,
    max: 10,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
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
  return {
    kind: 'postgres',
    read: queries,
    scan: queries,
    write: queries,
    commit: (batch) => queries.transaction().execute((change) => runBatch(change, batch)),
    close: () => queries.destroy(),
  };
}
