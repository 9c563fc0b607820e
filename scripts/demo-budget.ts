import { gzipSync } from 'node:zlib';
import type { Plugin, Rolldown } from 'vite';

export const DEMO_SCRIPT_BUDGET_BYTES = 120_000;

type Chunk = Pick<Rolldown.OutputChunk, 'fileName' | 'code' | 'imports' | 'dynamicImports' | 'moduleIds'>;

function reachedFrom(entry: Chunk, chunks: Chunk[], edges: (chunk: Chunk) => string[]): Chunk[] {
  const reached = new Set([entry]);
  for (const chunk of reached) {
    for (const next of chunks) if (edges(chunk).includes(next.fileName)) reached.add(next);
  }
  return [...reached];
}

/** Returns the gzipped size of the script that the demo page loads before the first tap. Throws past the budget. */
export function checkDemoBudget(entry: Chunk, chunks: Chunk[]): number {
  const everything = reachedFrom(entry, chunks, (chunk) => [...chunk.imports, ...chunk.dynamicImports]);
  const monaco = everything
    .flatMap((chunk) => chunk.moduleIds)
    .find((id) => /node_modules[\\/]monaco-/.test(id));
  if (monaco) throw new Error(`The demo page must not load Monaco, but it reaches ${monaco}.`);
  const bytes = reachedFrom(entry, chunks, (chunk) => chunk.imports).reduce(
    (sum, chunk) => sum + gzipSync(chunk.code).length,
    0,
  );
  if (bytes > DEMO_SCRIPT_BUDGET_BYTES)
    throw new Error(
      `The demo page loads ${bytes} bytes of gzipped script, over its budget of ${DEMO_SCRIPT_BUDGET_BYTES}.`,
    );
  return bytes;
}

export function demoBudget(): Plugin {
  return {
    name: 'demo-budget',
    writeBundle(_options, bundle) {
      const chunks = Object.values(bundle).filter((output) => output.type === 'chunk');
      const entry = chunks.find((chunk) => chunk.isEntry && chunk.name === 'demo');
      if (!entry) throw new Error('The build has no demo page.');
      this.info(
        `The demo page loads ${(checkDemoBudget(entry, chunks) / 1000).toFixed(1)} KB of gzipped script.`,
      );
    },
  };
}
