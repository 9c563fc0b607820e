import { setFlagsFromString } from 'node:v8';

/**
 * A history's small items end up scattered among short-lived objects, and V8 leaves the holes between them, so
 * a megabyte of history would cost nearly three. The first flag makes it close them. It would also collect
 * far more often, which the second undoes.
 */
export function keepHeapCompact(): void {
  setFlagsFromString('--optimize-for-size');
  setFlagsFromString('--heap-growing-percent=50');
}
