import type { Planner } from '../../../character/planner.ts';
import type { ConversationContext } from '../../context.ts';
import { wordsOf } from './word-features.ts';

/** What the conversation leads the player to say. */
export interface Prompting {
  isEnglish: boolean;
  /** A goal awaits an answer, or the character's last words were a question. */
  hasAsked: boolean;
  /** Whether these words are one of the character's training phrases, example lines or suggestions. */
  relationTo(words: string[]): 'whole' | 'beginning' | undefined;
}

export const UNPROMPTED: Prompting = { isEnglish: true, hasAsked: false, relationTo: () => undefined };

const relations = new WeakMap<readonly string[], Prompting['relationTo']>();

export function indexPhrases(phrases: readonly string[]): Prompting['relationTo'] {
  const split = phrases.map(wordsOf);
  const whole = new Set(split.map((words) => words.join(' ')));
  const beginnings = new Set(
    split.flatMap((words) => words.slice(2).map((_, at) => words.slice(0, at + 2).join(' '))),
  );
  return (words) => {
    const line = words.join(' ');
    if (whole.has(line)) return 'whole';
    return beginnings.has(line) ? 'beginning' : undefined;
  };
}

export const speaksEnglish = ({ settings }: ConversationContext): boolean =>
  /^en\b/i.test(settings.language ?? 'en');

export function promptingOf(context: ConversationContext, planner: Planner): Prompting {
  const relationTo = relations.get(planner.playerPhrases) ?? indexPhrases(planner.playerPhrases);
  relations.set(planner.playerPhrases, relationTo);
  const { intents, entities } = planner.expect(context.state).awaited;
  const reply = context.history.findLast((item) => item.kind === 'message' && item.role === 'assistant');
  return {
    isEnglish: speaksEnglish(context),
    hasAsked:
      intents.length + entities.length > 0 ||
      (reply?.kind === 'message' && /[?？]/.test(reply.text.slice(-3))),
    relationTo,
  };
}
