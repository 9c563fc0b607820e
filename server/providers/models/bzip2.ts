import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import type { Readable } from 'node:stream';

/**
 * Hands the contents to `write`, and yields as it goes. The system's bzip2 is several times faster than the library,
 * which serves where there is none. Both verify the format's checksums.
 */
export async function* decompressBzip2(
  input: Readable,
  write: (bytes: Buffer) => void,
): AsyncGenerator<void> {
  const program = spawn('bzip2', ['-dc']);
  const started = await once(program, 'spawn').catch(() => undefined);
  yield* started ? withProgram(program, input, write) : withLibrary(input, write);
}

async function* withProgram(
  program: ChildProcessWithoutNullStreams,
  input: Readable,
  write: (bytes: Buffer) => void,
): AsyncGenerator<void> {
  const exited = once(program, 'close');
  // It stops reading at the first damaged block, and its exit code says so.
  input.pipe(program.stdin.on('error', () => {}));
  try {
    for await (const bytes of program.stdout) yield write(bytes);
    const [code] = await exited;
    if (code !== 0) throw new Error(`bzip2 exited with ${code}.`);
  } finally {
    program.kill();
  }
}

async function* withLibrary(input: Readable, write: (bytes: Buffer) => void): AsyncGenerator<void> {
  // It works synchronously, so its failures and those of `write` are thrown from these calls.
  const decoder = createRequire(import.meta.url)('unbzip2-stream')().on('data', write);
  for await (const bytes of input) yield void decoder.write(bytes);
  decoder.end();
}
