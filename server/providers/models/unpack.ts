import type { EventEmitter } from 'node:events';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { type ReadEntry, UnpackSync } from 'tar';
import { TablereadError } from '../../runtime/errors.ts';

export const MAX_ARCHIVE_ENTRIES = 10_000;
/** Weights barely compress, so an archive that grows more than this is not a model. */
export const MAX_GROWTH = 20;
const ALWAYS_ALLOWED_BYTES = 50e6;

export interface UnpackJob {
  archive: string;
  bzip2: boolean;
  folder: string;
}

interface Sink extends Pick<EventEmitter, 'on'> {
  write(bytes: Buffer): unknown;
  end(): unknown;
}

const refusal = (problem: string): TablereadError =>
  new TablereadError('bad_archive', `The archive ${problem}.`, { status: 422 });

/** Writes plain files and folders only, all inside `folder`, and reports the bytes read. It blocks: run it in a worker. */
export async function* unpack({ archive, bzip2, folder }: UnpackJob): AsyncGenerator<number> {
  let room = ALWAYS_ALLOWED_BYTES + (await stat(archive)).size * MAX_GROWTH;
  let entries = 0;
  let problem: TablereadError | undefined;

  function admit(path: string, entry: ReadEntry): boolean {
    room -= entry.size;
    if (++entries > MAX_ARCHIVE_ENTRIES) problem ??= refusal(`holds more than ${MAX_ARCHIVE_ENTRIES} files`);
    if (room < 0) problem ??= refusal(`unpacks to more than ${MAX_GROWTH} times its size`);
    if (/^([a-z]:)?[\\/]|(^|[\\/])\.\.([\\/]|$)/i.test(path))
      problem ??= refusal('holds a path outside its own folder');
    entry.mode = entry.type === 'Directory' ? 0o755 : 0o644;
    return !problem && ['File', 'OldFile', 'Directory'].includes(entry.type);
  }

  function fail(error: NodeJS.ErrnoException): void {
    problem ??= refusal(error.code === 'ENOSPC' ? 'does not fit on the disk' : 'is damaged or incomplete');
  }

  const tar = new UnpackSync({
    cwd: folder,
    strict: true,
    preserveOwner: false,
    filter: (path, entry) => admit(path, entry as ReadEntry),
  }).on('error', fail);
  // The tar reader undoes gzip by itself. Both formats carry checksums, which their readers verify.
  const sink: Sink = bzip2 ? createRequire(import.meta.url)('unbzip2-stream')() : tar;
  if (bzip2)
    sink
      .on('data', (bytes: Buffer) => problem || tar.write(bytes))
      .on('end', () => tar.end())
      .on('error', fail);

  function attempt(step: () => unknown): void {
    try {
      step();
    } catch (error) {
      fail(error as Error);
    }
    if (problem) throw problem;
  }

  let done = 0;
  for await (const bytes of createReadStream(archive)) {
    attempt(() => sink.write(bytes));
    done += bytes.length;
    yield done;
  }
  attempt(() => sink.end());
}
