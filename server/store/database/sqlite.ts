import { Worker } from 'node:worker_threads';
import {
  CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import { createMutex, type Mutex } from '../../runtime/mutex.ts';
import type { Database, Queries } from './database.ts';
import { explainStorageError } from './errors.ts';
import { groupCommits } from './group-commit.ts';
import { connectSqlite, type SqliteOptions, type SqliteResult, type Statement } from './sqlite-connection.js';

/** A thread holds one statement's rows at a time, so a larger young generation would hold only garbage. */
const THREAD_LIMITS = { maxYoungGenerationSizeMb: 3 };

interface Runner {
  run(statement: Statement): SqliteResult | Promise<SqliteResult>;
  close(): void | Promise<void>;
}

interface Thread extends Runner {
  commit(batches: Statement[][]): Promise<boolean[]>;
}

/** Takes one request at a time. The thread starts at the first, and again after it has died. */
function runInWorker(options: SqliteOptions): Thread {
  let worker: Worker | undefined;
  let pending: { resolve(result: unknown): void; reject(error: unknown): void } | undefined;

  function start(): Worker {
    return new Worker(new URL('./sqlite-worker.js', import.meta.url), {
      workerData: options,
      execArgv: [],
      resourceLimits: THREAD_LIMITS,
    })
      .on('message', ({ result, error }) =>
        error ? pending?.reject(Object.assign(new Error(error.message), error)) : pending?.resolve(result),
      )
      .on('error', (error) => pending?.reject(error))
      .on('exit', () => {
        worker = undefined;
        pending?.reject(new Error('The database thread stopped.'));
      });
  }

  const ask = <Result>(request: Statement | Statement[][]): Promise<Result> =>
    new Promise((resolve, reject) => {
      pending = { resolve, reject };
      worker ??= start();
      worker.postMessage(request);
    });

  return {
    run: ask,
    commit: ask,
    close: () =>
      new Promise((resolve) => {
        if (!worker) return resolve();
        worker.once('exit', () => resolve()).postMessage('close');
      }),
  };
}

function runHere(options: SqliteOptions): Runner {
  let connection: Runner | undefined;
  return {
    run(statement) {
      connection ??= connectSqlite(options);
      return connection.run(statement);
    },
    close: () => connection?.close(),
  };
}

/** Leaves out the query's tree, which is large to copy. */
const toStatement = ({ sql, parameters }: CompiledQuery): Statement => ({ sql, parameters });

function createQueries(runner: Runner, begin: string, mutex: Mutex = createMutex()): Queries {
  let release = (): void => {};
  const connection: DatabaseConnection = {
    async executeQuery<Row>(query: CompiledQuery) {
      try {
        return (await runner.run(toStatement(query))) as QueryResult<Row>;
      } catch (error) {
        throw explainStorageError(error);
      }
    },
    streamQuery() {
      throw new Error('Page through the rows instead of streaming them.');
    },
  };
  const send = (sql: string) => async () => void (await connection.executeQuery(CompiledQuery.raw(sql)));
  const driver: Driver = {
    init: async () => {},
    async acquireConnection() {
      release = await mutex.acquire();
      return connection;
    },
    releaseConnection: async () => release(),
    beginTransaction: send(begin),
    commitTransaction: send('commit'),
    rollbackTransaction: send('rollback'),
    destroy: () => mutex.run(async () => runner.close()),
  };
  return new Kysely({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  });
}

export function openSqlite(file: string, maxBytes?: number): Database {
  const read = createQueries(runHere({ file, readonly: true }), 'begin');
  const scan = createQueries(runInWorker({ file, readonly: true }), 'begin');
  const writer = runInWorker({ file, readonly: false, maxBytes });
  const writing = createMutex();
  // A command may write while the server runs. Taking the lock first makes one wait for the other.
  const write = createQueries(writer, 'begin immediate', writing);
  const commit = groupCommits(writing, writer.commit);
  return {
    kind: 'sqlite',
    read,
    scan,
    write,
    commit: (batch) => commit(batch.map(toStatement)),
    async close() {
      // The writer goes last, so that it can fold the log into the database file.
      for (const queries of [read, scan, write]) await queries.destroy();
    },
  };
}
