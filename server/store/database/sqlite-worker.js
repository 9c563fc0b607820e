import { parentPort, workerData } from 'node:worker_threads';
import { connectSqlite } from './sqlite-connection.js';

/**
 * @typedef {import('./sqlite-connection.js').Statement} Statement
 * @typedef {Statement | Statement[][] | 'close'} SqliteRequest
 */

/** @type {ReturnType<typeof connectSqlite> | undefined} */
let connection;

parentPort?.on('message', (/** @type {SqliteRequest} */ request) => {
  if (request === 'close') {
    connection?.close();
    parentPort?.close();
    return;
  }
  try {
    connection ??= connectSqlite(workerData);
    const result = Array.isArray(request) ? connection.commit(request) : connection.run(request);
    parentPort?.postMessage({ result });
  } catch (error) {
    const { message, code } = /** @type {Error & { code?: string }} */ (error);
    parentPort?.postMessage({ error: { message, code } });
  }
});
