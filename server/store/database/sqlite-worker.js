import { parentPort, workerData } from 'node:worker_threads';
import { connectSqlite } from './sqlite-connection.js';

/** @type {ReturnType<typeof connectSqlite> | undefined} */
let connection;

parentPort?.on('message', (/** @type {{ sql: string, parameters: unknown[] } | 'close'} */ request) => {
  if (request === 'close') {
    connection?.close();
    parentPort?.close();
    return;
  }
  try {
    connection ??= connectSqlite(workerData);
    parentPort?.postMessage({ result: connection.run(request.sql, request.parameters) });
  } catch (error) {
    const { message, code } = /** @type {Error & { code?: string }} */ (error);
    parentPort?.postMessage({ error: { message, code } });
  }
});
