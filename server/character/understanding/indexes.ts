import type { Character } from '../../schema/character/character.ts';
import type { Goals } from '../../schema/goals/goals.ts';
import type { KnowledgeBase } from '../knowledge/knowledge.ts';
import { loadWordClasses } from '../text/word-classes.ts';
import { plainLine } from '../text/words.ts';
import { findAnswerIntents } from './answers/answer-intents.ts';
import type { AnswerSources } from './answers/settle.ts';
import { type JudgeSources, SURE_INTENT_SCORE } from './clauses/judge.ts';
import { createEntityFinder, type EntityFinder } from './entities/entities.ts';
import { createSlots } from './entities/slots.ts';
import { groupExamples, indexExamples } from './example-lines.ts';
import { chooseIntent, indexIntents } from './intents.ts';
import type { Embeddings } from './meaning/embeddings.ts';

/** All that is worked out once for a version of a character. */
export interface Indexes extends Omit<JudgeSources, 'threshold'>, Pick<AnswerSources, 'answerIntents'> {
  finder: EntityFinder;
  /** One list of vectors for each knowledge entry. */
  passages: Float32Array[][];
  /** Training phrases and example lines, made plain. */
  written: ReadonlySet<string>;
}

export async function buildIndexes(
  character: Character,
  goals: Goals,
  knowledge: KnowledgeBase,
  embeddings: Embeddings,
): Promise<Indexes> {
  const embed = embeddings.readablePhrases;
  const examples = groupExamples(character.examples);
  const wordings = examples.flatMap((group) => group.wordings);
  const intents = await indexIntents(goals.intents, embeddings);
  const vectors = new Map((await embed(wordings)).map((vector, i) => [wordings[i], vector]));
  const wantsNames = goals.entities.some(({ type }) => type === 'name');
  const finder = createEntityFinder(goals.entities, wantsNames ? await loadWordClasses() : undefined);
  const exampleIntents = new Map<string, string | null>();
  return {
    intents,
    rankExamples: await indexExamples(examples, embeddings),
    intentOfExample(text) {
      if (!exampleIntents.has(text)) {
        const candidates = intents.rank({ text, vector: vectors.get(text) ?? new Float32Array() });
        exampleIntents.set(text, chooseIntent(candidates, SURE_INTENT_SCORE));
      }
      return exampleIntents.get(text) ?? null;
    },
    passages: await knowledge.embed(embed),
    finder,
    slots: createSlots(goals, finder),
    answerIntents: findAnswerIntents(goals),
    written: new Set(
      [...goals.intents.flatMap((intent) => intent.training_phrases), ...wordings].map(plainLine),
    ),
  };
}
