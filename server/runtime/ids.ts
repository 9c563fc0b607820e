import { randomFillSync } from 'node:crypto';

const ID_BYTES = 12;
/** Every event has an id, and a call for random bytes costs far more than the bytes. */
const pool = Buffer.alloc(ID_BYTES * 256);
let used = pool.length;

export function newId(prefix: string): string {
  if (used === pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  used += ID_BYTES;
  // Joined, it is one string. Added, it would be two and a link, for as long as a history holds it.
  return [prefix, pool.toString('hex', used - ID_BYTES, used)].join('_');
}
