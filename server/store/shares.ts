import type { Clock } from '../runtime/clock.ts';
import type { Database, Queries } from './database/database.ts';
import type { SharesTable } from './database/tables.ts';

export type ShareRecord = SharesTable;

export interface ShareStore {
  get(id: string): Promise<ShareRecord | undefined>;
  list(characterId: string): Promise<ShareRecord[]>;
  add(share: ShareRecord): Promise<void>;
  /** False when there is no such link. */
  revoke(id: string): Promise<boolean>;
  /** The accounts that hold a seat. */
  visitors(shareId: string): Promise<string[]>;
  /** False when the link is full. A visitor who has a seat always gets another. */
  takeSeat(share: ShareRecord, seat: { id: string; account: string }, ttlMs: number): Promise<boolean>;
  renewSeats(ids: string[], ttlMs: number): Promise<void>;
  leaveSeat(id: string): Promise<void>;
}

export function createShareStore({ read, write }: Database, clock: Clock): ShareStore {
  async function visitors(queries: Queries, shareId: string): Promise<string[]> {
    const rows = await queries
      .selectFrom('seats')
      .select('account')
      .distinct()
      .where('share_id', '=', shareId)
      .where('expires_at', '>', clock.now())
      .execute();
    return rows.map(({ account }) => account);
  }

  return {
    get: (id) => read.selectFrom('shares').selectAll().where('id', '=', id).executeTakeFirst(),
    list: (characterId) =>
      read
        .selectFrom('shares')
        .selectAll()
        .where('character_id', '=', characterId)
        .orderBy('created_at', 'desc')
        .execute(),
    async add(share) {
      await write.insertInto('shares').values(share).execute();
    },
    async revoke(id) {
      const result = await write
        .updateTable('shares')
        .set((eb) => ({ revoked_at: eb.fn.coalesce('revoked_at', eb.val(clock.now())) }))
        .where('id', '=', id)
        .executeTakeFirst();
      return result.numUpdatedRows > 0n;
    },
    visitors: (shareId) => visitors(read, shareId),
    takeSeat: (share, seat, ttlMs) =>
      write.transaction().execute(async (change) => {
        // Locks the link, so that two nodes cannot give away its last seat.
        await change
          .updateTable('shares')
          .set({ created_at: share.created_at })
          .where('id', '=', share.id)
          .execute();
        const others = (await visitors(change, share.id)).filter((account) => account !== seat.account);
        if (others.length >= (share.max_visitors ?? Infinity)) return false;
        await change
          .insertInto('seats')
          .values({ ...seat, share_id: share.id, expires_at: clock.now() + ttlMs })
          .execute();
        return true;
      }),
    async renewSeats(ids, ttlMs) {
      if (ids.length === 0) return;
      await write
        .updateTable('seats')
        .set({ expires_at: clock.now() + ttlMs })
        .where('id', 'in', ids)
        .execute();
    },
    async leaveSeat(id) {
      await write.deleteFrom('seats').where('id', '=', id).execute();
    },
  };
}
