import type { Selectable } from 'kysely';
import type { Clock } from '../runtime/clock.ts';
import { sha256 } from '../runtime/digest.ts';
import type { ConversationArchive, ConversationRecord } from './archive.ts';
import { conversationNotFound, saveChange } from './conversation-change.ts';
import type { Database } from './database/database.ts';
import type { ConversationsTable } from './database/tables.ts';
import { parseItem, parseSettings, parseState, parseTrace } from './parse-stored.ts';

export interface ConversationStore extends ConversationArchive {
  delete(id: string): Promise<boolean>;
  /** A deleted conversation is absent. One that was never resumed has null. */
  holders(ids: string[]): Promise<Map<string, string | null>>;
}

function toRecord(row: Selectable<ConversationsTable>): ConversationRecord {
  return {
    id: row.id,
    number: row.number,
    owner: row.owner,
    user: row.user_id ?? undefined,
    protocol: row.protocol,
    characterId: row.character_id,
    characterVersion: row.character_version,
    shareId: row.share_id,
    resumeKey: row.resume_key,
    state: parseState(row.state),
    settings: parseSettings(row.settings),
  };
}

export function createConversationStore(database: Database, clock: Clock): ConversationStore {
  const { read, scan, write } = database;
  return {
    async create(record) {
      const { number } = await write
        .insertInto('conversations')
        .values({
          id: record.id,
          owner: record.owner,
          user_id: record.user ?? null,
          protocol: record.protocol,
          character_id: record.characterId,
          character_version: record.characterVersion,
          share_id: record.shareId,
          resume_key: record.resumeKey,
          resume_hash: record.resumeKey === null ? null : sha256(record.resumeKey),
          state: JSON.stringify(record.state),
          settings: JSON.stringify(record.settings),
          preview: '',
          preview_rank: 0,
          turn_count: 0,
          created_at: clock.now(),
          updated_at: clock.now(),
        })
        .returning('number')
        .executeTakeFirstOrThrow();
      return { ...record, number };
    },

    async find(by) {
      // PostgreSQL throws at a number that its column could not hold.
      if ('number' in by && by.number !== (by.number | 0)) return undefined;
      const row = await read
        .selectFrom('conversations')
        .selectAll()
        .where((eb) => eb.and('key' in by ? { owner: by.owner, resume_hash: sha256(by.key) } : by))
        .orderBy('number', 'desc')
        .limit(1)
        .executeTakeFirst();
      return row && toRecord(row);
    },

    async items(id) {
      const rows = await read
        .selectFrom('items')
        .select(['position', 'content'])
        .where('conversation_id', '=', id)
        .orderBy('position')
        .execute();
      return rows.map(({ position, content }) => ({ position, item: parseItem(content) }));
    },

    async turns(id) {
      const rows = await scan
        .selectFrom('turns')
        .select(['trace', 'state_before', 'settings'])
        .where('conversation_id', '=', id)
        .orderBy('sequence')
        .execute();
      return rows.map((row) => ({
        trace: parseTrace(row.trace),
        stateBefore: parseState(row.state_before),
        settings: parseSettings(row.settings),
      }));
    },

    save: (id, change, holder = null) => saveChange(database, { id, holder }, change, clock.now()),

    async delete(id) {
      return (
        (await write.deleteFrom('conversations').where('id', '=', id).executeTakeFirst()).numDeletedRows > 0n
      );
    },

    async setUser(id, user) {
      await write.updateTable('conversations').set({ user_id: user }).where('id', '=', id).execute();
    },

    async takeOver(id, holder) {
      const row = await write
        .updateTable('conversations')
        .set({ holder })
        .where('id', '=', id)
        .returningAll()
        .executeTakeFirst();
      if (!row) throw conversationNotFound();
      return toRecord(row);
    },

    async holders(ids) {
      if (ids.length === 0) return new Map();
      const rows = await read
        .selectFrom('conversations')
        .select(['id', 'holder'])
        .where('id', 'in', ids)
        .execute();
      return new Map(rows.map(({ id, holder }) => [id, holder]));
    },
  };
}
