// JavaScript, like the worker that imports it, so that the thread starts without a TypeScript loader.
import Sqlite from 'better-sqlite3';

const MAX_CACHED_STATEMENTS = 300;

/**
 * @typedef {{ file: string, readonly: boolean, maxBytes?: number }} SqliteOptions
 * @typedef {{ sql: string, parameters: readonly unknown[] }} Statement
 * @typedef {{ rows: unknown[], numAffectedRows?: bigint }} SqliteResult
 * @typedef {object} SqliteConnection
 * @property {(statement: Statement) => SqliteResult} run
 * @property {(batches: Statement[][]) => boolean[]} commit In one transaction. Says whether each one's guard held.
 * @property {() => void} close
 */

/**
 * @param {SqliteOptions} options
 * @returns {SqliteConnection}
 */
export function connectSqlite({ file, readonly, maxBytes }) {
  const db = new Sqlite(file, { readonly, timeout: 15_000 });
  // 2 MB, not this library's 16: the system caches the file too, and a server has three connections.
  db.pragma('cache_size = -2000');
  if (!readonly) {
    db.pragma('journal_mode = wal');
    // Every commit reaches the disk before it is acknowledged.
    db.pragma('synchronous = full');
    db.pragma('foreign_keys = on');
    db.pragma('journal_size_limit = 67108864');
    const pageBytes = Number(db.pragma('page_size', { simple: true }));
    if (maxBytes) db.pragma(`max_page_count = ${Math.ceil(maxBytes / pageBytes)}`);
  }
  /** @type {Map<string, import('better-sqlite3').Statement>} */
  const statements = new Map();

  /** @type {SqliteConnection['run']} */
  function run({ sql, parameters }) {
    // After some errors, a full disk among them, SQLite has rolled back by itself.
    if (sql === 'rollback' && !db.inTransaction) return { rows: [] };
    if (statements.size > MAX_CACHED_STATEMENTS) statements.clear();
    const statement = statements.get(sql) ?? db.prepare(sql);
    statements.set(sql, statement);
    if (statement.reader) return { rows: statement.all(parameters) };
    return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
  }

  /** @type {SqliteConnection['commit']} */
  const runBatches = (batches) =>
    batches.map(([guard, ...rest]) => {
      if (guard && !run(guard).numAffectedRows) return false;
      rest.forEach(run);
      return true;
    });

  return { run, commit: db.transaction(runBatches).immediate, close: () => void db.close() };
}
