import koffi from 'koffi';

/** Under load, buffers of every size come and go, and the holes between them add up to megabytes a minute. */
const TRIM_EVERY_MS = 10_000;

/**
 * From now on, gives back the pages that native code has freed, and returns a way to do so at once.
 * Only glibc keeps such pages, and only it has the function.
 */
export function keepMallocTrimmed(): () => void {
  try {
    const mallocTrim = koffi.load('libc.so.6').func('int malloc_trim(size_t)');
    const trim = (): void => void mallocTrim(0);
    setInterval(trim, TRIM_EVERY_MS).unref();
    return trim;
  } catch {
    return () => {};
  }
}
