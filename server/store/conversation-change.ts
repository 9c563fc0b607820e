import { sql } from 'kysely';
import { TablereadError } from '../runtime/errors.ts';
import { type ConversationChange, conversationTakenOver, type PlacedItem } from './archive.ts';
import { type Batch, type Database, type Queries, runBatch } from './database/database.ts';
import { saveMemoryChange } from './memory/change.ts';
import { missColumns } from './missed-line.ts';

const PREVIEW_LENGTH = 200;
const ROWS_PER_STATEMENT = 500;
const REPLACED_IN_ITEM = replacing('position', 'search_text', 'content');
const REPLACED_IN_TURN = replacing(
  'unmatched_character_id',
  'unmatched',
  'got_fallback',
  'state_before',
  'settings',
  'trace',
);

interface Held {
  id: string;
  holder: string | null;
}

export function conversationNotFound(): TablereadError {
  return new TablereadError('conversation_not_found', 'There is no such conversation.', { status: 404 });
}

function inChunks<T>(rows: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(rows.length / ROWS_PER_STATEMENT) }, (_, index) =>
    rows.slice(index * ROWS_PER_STATEMENT, (index + 1) * ROWS_PER_STATEMENT),
  );
}

/** One statement may not write the same row twice. */
function lastOfEach<T extends { id: string }>(rows: T[]): T[] {
  return [...new Map(rows.map((row) => [row.id, row])).values()];
}

function previewOf(items: PlacedItem[]): { text: string; rank: number } {
  const spoken = items.flatMap(({ item }) => (item.kind === 'message' && item.text ? [item] : []));
  const first = spoken.find(({ role }) => role === 'user') ?? spoken.find(({ role }) => role === 'assistant');
  if (!first) return { text: '', rank: 0 };
  return { text: first.text.slice(0, PREVIEW_LENGTH), rank: first.role === 'user' ? 2 : 1 };
}

function batchOf(write: Queries, { id, holder }: Held, change: ConversationChange, now: number): Batch {
  const preview = previewOf(change.items ?? []);
  const items = lastOfEach(
    (change.items ?? []).map(({ item, position }) => ({
      conversation_id: id,
      id: item.id,
      position,
      search_text: item.kind === 'message' ? item.text.toLowerCase() : '',
      content: JSON.stringify(item),
    })),
  );
  const turns = lastOfEach(
    (change.turns ?? []).map(({ trace, stateBefore, settings }) => ({
      conversation_id: id,
      id: trace.id,
      ...missColumns(trace),
      state_before: JSON.stringify(stateBefore),
      settings: JSON.stringify(settings),
      trace: JSON.stringify(trace),
    })),
  );
  const turnsKnown = sql`(select count(*) from turns where conversation_id = ${id} and id in (${sql.join(turns.map((turn) => turn.id))}))`;
  const fields = {
    updated_at: now,
    state: change.state && JSON.stringify(change.state),
    settings: change.settings && JSON.stringify(change.settings),
    turn_count: turns.length === 0 ? undefined : sql<number>`turn_count + ${turns.length} - ${turnsKnown}`,
    preview: sql<string>`case when preview_rank < ${preview.rank} then ${preview.text} else preview end`,
    preview_rank: sql<number>`case when preview_rank < ${preview.rank} then ${preview.rank} else preview_rank end`,
  };

  const characterId = sql<string>`(select character_id from conversations where id = ${id})`;

  return [
    // This locks the row, so no takeover can come between the check of its holder and the commit.
    write
      .updateTable('conversations')
      .set(fields)
      .where('id', '=', id)
      .where('holder', holder === null ? 'is' : '=', holder),
    ...inChunks(change.deletedItemIds ?? []).map((ids) =>
      write.deleteFrom('items').where('conversation_id', '=', id).where('id', 'in', ids),
    ),
    ...inChunks(items).map((rows) =>
      write
        .insertInto('items')
        .values(rows)
        .onConflict((conflict) => conflict.columns(['conversation_id', 'id']).doUpdateSet(REPLACED_IN_ITEM)),
    ),
    ...inChunks(turns).map((rows) =>
      write
        .insertInto('turns')
        .values(rows.map((turn) => ({ ...turn, unmatched_character_id: turn.unmatched && characterId })))
        .onConflict((conflict) => conflict.columns(['conversation_id', 'id']).doUpdateSet(REPLACED_IN_TURN)),
    ),
  ].map((statement) => statement.compile());
}

/** Serialises everything at once, so that the caller may change its objects while the write waits. */
export async function saveChange(
  { read, write, commit }: Database,
  held: Held,
  change: ConversationChange,
  now: number,
): Promise<void> {
  const batch = batchOf(write, held, change, now);
  const { memory = [] } = change;
  // A change of memory reads what it edits, so it cannot be part of a batch.
  const saved = await (memory.length === 0
    ? commit(batch)
    : write.transaction().execute(async (tx) => {
        if (!(await runBatch(tx, batch))) return false;
        for (const each of memory) await saveMemoryChange(tx, held.id, each, now);
        return true;
      }));
  if (saved) return;
  const exists = await read
    .selectFrom('conversations')
    .select('id')
    .where('id', '=', held.id)
    .executeTakeFirst();
  throw exists ? conversationTakenOver() : conversationNotFound();
}

function replacing(...columns: string[]): Record<string, unknown> {
  return Object.fromEntries(columns.map((column) => [column, sql.ref(`excluded.${column}`)]));
}
