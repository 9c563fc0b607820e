/** Pairs each entry with a React key, for lists whose entries have no identity but their place. */
export function keyed<T>(entries: readonly T[]): [number, T][] {
  return [...entries.entries()];
}
