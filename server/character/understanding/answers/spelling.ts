import { LRUCache } from 'lru-cache';
import { editDistance } from '../../../schema/text/spelling.ts';
import { isFunctionWord } from '../../text/words.ts';

const SHORT = 'yes yeah yep yup sure okay ok no nope nah aye nay fine never maybe please thanks'.split(' ');
const LONG = 'absolutely definitely certainly affirmative alright interested'.split(' ');

const squeezed = (word: string): string => word.replace(/(.)\1+/g, '$1');
const sorted = (word: string): string => [...word].sort().join('');

function nearestAnswerWord(word: string): string {
  const plain = squeezed(word);
  const swapped = (known: string): boolean =>
    editDistance(known, word, 1) === 1 && sorted(known) === sorted(word);
  return (
    SHORT.find((known) => known === plain) ??
    SHORT.find(swapped) ??
    LONG.find(
      (known) => editDistance(known, word, 2) <= (known.length > 9 && known !== 'interested' ? 2 : 1),
    ) ??
    word
  );
}

const respelt = new LRUCache<string, string>({ max: 2000, memoMethod: nearestAnswerWord });

/** Mends a drawn-out or mistyped answer word: "nooo", "yse", "definately". A short word may only have two letters swapped. */
export function respell(word: string): string {
  return word.length < 3 || word.length > 30 || isFunctionWord(word) ? word : respelt.memo(word);
}
