import { TablereadError } from '../runtime/errors.ts';
import type { Change } from './database/database.ts';
import type { Tables } from './database/tables.ts';

/** Where a character stands. Both are 0 when there is none. */
export interface CharacterHead {
  version: number;
  draftRevision: number;
}

export class CharacterConflict extends TablereadError {
  readonly current: CharacterHead;

  constructor(message: string, current: CharacterHead) {
    super('conflict', message, { status: 409 });
    this.current = current;
  }
}

export function characterNotFound(id: string): TablereadError {
  return new TablereadError('character_not_found', `There is no character "${id}".`, { status: 404 });
}

function describeConflict(
  id: string,
  expected: Partial<CharacterHead>,
  current: CharacterHead,
): string | undefined {
  if (expected.version !== undefined && expected.version !== current.version) {
    if (expected.version === 0) return `A character "${id}" already exists.`;
    if (current.version === 0) return `The character "${id}" has been deleted.`;
    return `"${id}" was saved somewhere else: it is at version ${current.version}, not ${expected.version}.`;
  }
  if (expected.draftRevision !== undefined && expected.draftRevision !== current.draftRevision) {
    return `The draft of "${id}" was changed somewhere else.`;
  }
  return undefined;
}

/** Locks a character's row until the transaction ends, and throws unless it stands as expected. */
export async function lockCharacter(
  change: Change,
  id: string,
  expected: Partial<CharacterHead>,
): Promise<Tables['characters']> {
  const row = await change
    .insertInto('characters')
    .values({ id, version: 0, deleted: 1, draft_revision: 0, drafts_made: 0, updated_at: 0 })
    .onConflict((conflict) =>
      conflict.column('id').doUpdateSet((eb) => ({ deleted: eb.ref('characters.deleted') })),
    )
    .returningAll()
    .executeTakeFirstOrThrow();
  const current = { version: row.deleted ? 0 : row.version, draftRevision: row.draft_revision };
  const conflict = describeConflict(id, expected, current);
  if (conflict) throw new CharacterConflict(conflict, current);
  return row;
}
