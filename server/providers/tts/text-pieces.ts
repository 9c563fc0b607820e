const BREAKS = [/[.!?…]["'”’)\]]*\s|[。！？\n]/g, /[,;:—]\s|[，；、]/g, /\s/g];

/** Cuts text into pieces of at most `maxCharacters`: after a sentence where it can, else a clause, else a word. */
export function splitText(text: string, maxCharacters: number): string[] {
  const pieces: string[] = [];
  let rest = text.trim();
  while (rest.length > maxCharacters) {
    const cut = lastBreak(rest.slice(0, maxCharacters));
    pieces.push(rest.slice(0, cut).trim());
    rest = rest.slice(cut).trim();
  }
  return [...pieces, rest].filter(Boolean);
}

function lastBreak(window: string): number {
  for (const pattern of BREAKS) {
    const match = [...window.matchAll(pattern)].at(-1);
    if (match) return match.index + match[0].length;
  }
  const endsInsideCharacter = /[\ud800-\udbff]$/.test(window);
  return window.length - (endsInsideCharacter ? 1 : 0);
}
