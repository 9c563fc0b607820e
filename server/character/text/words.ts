import { stemmer } from 'stemmer';

/** Matching reads this much of a line. The language model still gets all of it. */
export const MAX_MATCHED_CHARACTERS = 2000;

const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}';
const LETTER = `(?:(?![${UNSPACED}])[\\p{L}\\p{M}])`;
const WORD = new RegExp(
  `[${UNSPACED}]|\\d{1,3}(?:,\\d{3})+(?!\\d)|\\d+(?:\\.\\d+)?|${LETTER}+(?:['’]${LETTER}+)*`,
  'gu',
);

const FUNCTION_WORDS = new Set(
  `a an the i me my we us our you your yours he him his she her it its they them their is are am was were be been do does
  did have has had to of in on at for with from by and or but so if that this these those there here can could would will
  should may might please just some any about as up im id ill ive youre thats theres like want need tell know let lets get
  got what whats who whos where wheres when why how hows which anything something really very well oh`.split(
    /\s+/,
  ),
);

export interface Word {
  /** Lower case, with no accents or apostrophes. */
  text: string;
  start: number;
  end: number;
}

export function findWords(text: string): Word[] {
  const words: Word[] = [];
  // Not `matchAll`, which copies the pattern for each text.
  for (let match = WORD.exec(text); match; match = WORD.exec(text)) {
    const [word] = match;
    const bare = /^\w+$/.test(word) ? word : word.normalize('NFD').replace(/[\u0300-\u036f'’,]/g, '');
    words.push({ text: bare.toLowerCase(), start: match.index, end: match.index + word.length });
  }
  return words;
}

export function wordsOf(text: string): string[] {
  return findWords(text).map((word) => word.text);
}

export function isFunctionWord(word: string): boolean {
  return FUNCTION_WORDS.has(word);
}

const ASKS =
  /^(?:(?:wh(?:at|ere|en|o|y|ich)|how)(?:s|re)?|(?:is|are|am|was|were|does|did|can|could|will|would|shall|should|may|must|has)(?:nt)?) |^(?:do|dont|have) (?:you|i|we|they) /;

/** Goes by the order of the words, since a recogniser's question marks cannot be trusted. */
export function isQuestion(words: readonly string[]): boolean {
  return ASKS.test(`${words.slice(0, 2).join(' ')} `);
}

/** The words that carry a text's subject, with their endings removed. */
export function contentStems(words: readonly string[]): string[] {
  return words.filter((word) => !isFunctionWord(word)).map((word) => stemmer(word));
}

/** Drops case and punctuation, which recognisers add as they please, so that typed and spoken lines score alike. */
export function plainLine(text: string): string {
  return text
    .slice(0, MAX_MATCHED_CHARACTERS)
    .toLowerCase()
    .replaceAll('’', "'")
    .replace(/[!?;"“”…*。！？，、；]|[.,:](?!\d)/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
}

/** About four characters a token in English, and one a token in most other scripts. */
export function estimateTokens(text: string): number {
  return Math.ceil(text.length / 4 + (Buffer.byteLength(text) - text.length) / 3);
}
