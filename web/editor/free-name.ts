/** `wanted`, or else the first of `wanted_2`, `wanted_3`… that is not taken. */
export function freeName(wanted: string, taken: readonly string[], separator = '_'): string {
  let name = wanted;
  for (let n = 2; taken.includes(name); n++) name = `${wanted}${separator}${n}`;
  return name;
}

/** An id that the server accepts and a person can type. */
export function idFor(name: string): string {
  const words = name
    .normalize('NFC')
    .toLowerCase()
    .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? ['character'];
  return [...words.join('-')].slice(0, 60).join('');
}
