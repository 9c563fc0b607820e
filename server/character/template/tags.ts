const blankOut = (text: string): string => ' '.repeat(text.length);

/** The inside of each tag, with its strings blanked. Call it under a deadline. */
export function* tagsOf(source: string): Generator<{ code: string; offset: number }> {
  const tag =
    /\{#.*?#\}|\{%[-+]?\s*raw\s*[-+]?%\}.*?\{%[-+]?\s*endraw\s*[-+]?%\}|(\{[{%](?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^"'])*?[%}]\})/gs;
  for (const found of source.matchAll(tag))
    if (found[1])
      yield {
        code: found[1].replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/gs, blankOut),
        offset: found.index,
      };
}

export function hasTags(source: string): boolean {
  return /\{[{%#]/.test(source);
}
