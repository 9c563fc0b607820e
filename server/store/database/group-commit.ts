import type { Mutex } from '../../runtime/mutex.ts';
import { explainStorageError } from './errors.ts';

interface Waiting<Batch> {
  batch: Batch;
  resolve(held: boolean): void;
  reject(error: unknown): void;
}

/**
 * Commits the batches that arrive while the writer is busy in one transaction, so that a queue drains in one sync
 * to the disk however long it is. `commitAll` stores all of them or none.
 */
export function groupCommits<Batch>(
  writing: Mutex,
  commitAll: (batches: Batch[]) => Promise<boolean[]>,
): (batch: Batch) => Promise<boolean> {
  const waiting: Waiting<Batch>[] = [];

  async function commit(group: Waiting<Batch>[]): Promise<void> {
    try {
      const held = await commitAll(group.map(({ batch }) => batch));
      for (const [index, { resolve }] of group.entries()) resolve(held[index] === true);
    } catch (cause) {
      const error = explainStorageError(cause);
      // A locked database would keep each waiting in turn. Any other fault may be one batch's alone.
      const isShared = (error as { code?: string }).code === 'storage_unavailable';
      if (isShared || group.length === 1) for (const { reject } of group) reject(error);
      else for (const one of group) await commit([one]);
    }
  }

  return (batch) =>
    new Promise((resolve, reject) => {
      if (waiting.push({ batch, resolve, reject }) === 1) void writing.run(() => commit(waiting.splice(0)));
    });
}
