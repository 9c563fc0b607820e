import { TablereadError } from '../../runtime/errors.ts';

const FULL = /^(SQLITE_FULL|53100)$/;
const UNWRITABLE = /^SQLITE_(IOERR|READONLY|CANTOPEN)/;
const DAMAGED = /^SQLITE_(NOTADB|CORRUPT)/;
const UNREACHABLE = /^(SQLITE_BUSY.*|E[A-Z_]+|08...|57P0.|53300)$/;

/** Names the faults that an operator can mend. Any other error is returned as it is. */
export function explainStorageError(cause: unknown): unknown {
  const { code = '', message = '' } = cause as { code?: string; message?: string };
  const explain = (name: string, status: number, text: string) =>
    new TablereadError(name, text, { status, cause });

  if (FULL.test(code)) return explain('storage_full', 507, 'The disk is full, so this was not saved.');
  if (UNWRITABLE.test(code)) {
    return explain('storage_full', 507, 'The disk is full, failing or read-only, so this was not saved.');
  }
  if (DAMAGED.test(code)) {
    return explain(
      'storage_damaged',
      500,
      'The database file is damaged, or is not a database. Restore a backup.',
    );
  }
  if (UNREACHABLE.test(code) || /connection terminated|not queryable|timeout/i.test(message)) {
    return explain('storage_unavailable', 503, 'The database is not answering. Try again shortly.');
  }
  return cause;
}
