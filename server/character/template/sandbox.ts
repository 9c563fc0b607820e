import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction } from 'node:vm';
import type * as MiniJinja from 'minijinja-js';

const PAGE_BYTES = 65_536;
const MEMORY_SECTION = 5;

function readVarint(bytes: Uint8Array, start: number): { value: number; end: number } {
  let value = 0;
  for (let at = start; ; at++) {
    const byte = bytes[at] ?? 0;
    value += (byte & 0x7f) * 128 ** (at - start);
    if (byte < 0x80) return { value, end: at + 1 };
  }
}

const varint = (value: number): number[] =>
  value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >>> 7)];

/** Gives a WebAssembly binary's one memory a maximum size. */
function capMemory(binary: Uint8Array, maxBytes: number): Uint8Array<ArrayBuffer> {
  for (let at = 8; at < binary.length; ) {
    const size = readVarint(binary, at + 1);
    const end = size.end + size.value;
    if (binary[at] === MEMORY_SECTION) {
      const initialPages = readVarint(binary, size.end + 2).value;
      const oneBoundedMemory = [1, 1, ...varint(initialPages), ...varint(maxBytes / PAGE_BYTES)];
      const section = Uint8Array.of(MEMORY_SECTION, oneBoundedMemory.length, ...oneBoundedMemory);
      return Buffer.concat([binary.subarray(0, at), section, binary.subarray(end)]);
    }
    at = end;
  }
  throw new Error('The template engine has no memory section');
}

let compiled: WebAssembly.Module | undefined;

/**
 * A private copy of MiniJinja whose memory cannot pass `maxBytes`. Its own `fuel` counts steps, not bytes,
 * and one step such as `"a" * 10**9` can take a gigabyte. A copy that has trapped must be thrown away.
 */
export function loadMiniJinja(maxBytes: number): typeof MiniJinja {
  const require = createRequire(import.meta.url);
  const path = require.resolve('minijinja-js');
  const bounded = {
    Instance: WebAssembly.Instance,
    Module: function Module(binary: Uint8Array) {
      compiled ??= new WebAssembly.Module(capMemory(binary, maxBytes));
      return compiled;
    },
  };
  const module = { exports: {} };
  const parameters = ['module', 'require', '__dirname', 'WebAssembly'];
  compileFunction(readFileSync(path, 'utf8'), parameters, { filename: path })(
    module,
    require,
    dirname(path),
    bounded,
  );
  return module.exports as typeof MiniJinja;
}
