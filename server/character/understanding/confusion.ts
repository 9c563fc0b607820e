import { setImmediate as breathe } from 'node:timers/promises';
import type { Embedder } from '../../providers/embed/embedder.ts';
import type { ConfusionReport } from '../../schema/api/authoring.ts';
import type { Character } from '../../schema/character/character.ts';
import { goalsOf } from '../create-planner.ts';
import { readAnswer } from './answers/answer.ts';
import { answerOfPhrases } from './answers/answer-intents.ts';
import { chooseIntent, DEFAULT_INTENT_THRESHOLD, indexIntents } from './intents.ts';
import { embeddingsOf } from './meaning/embeddings.ts';

/** Matches each training phrase as if it were not in the file, and counts where it goes. */
export async function reportConfusion(
  character: Character,
  embedder: Embedder,
  signal: AbortSignal,
): Promise<ConfusionReport> {
  const { intents } = goalsOf(character);
  const threshold = character.intent_threshold ?? DEFAULT_INTENT_THRESHOLD;
  const embeddings = embeddingsOf(embedder);
  const index = await indexIntents(intents, embeddings);
  const report: ConfusionReport = { threshold, intents: [], misses: [], collisions: [] };

  for (const [group, { name, training_phrases }] of intents.entries()) {
    const phrases = training_phrases.length > 1 ? training_phrases : [];
    // A yes or no intent also takes whatever reads as that answer.
    const answer = answerOfPhrases(phrases);
    const misses: ConfusionReport['misses'] = [];
    for (const [phrase, vector] of (await embeddings.readablePhrases(phrases)).entries()) {
      // A large character takes seconds, and conversations share this thread.
      await breathe(undefined, { signal });
      const text = phrases[phrase] ?? '';
      const candidates = index.rank({ text, vector }, { heldOut: { group, phrase } });
      const isOwnAnswer =
        answer !== undefined && readAnswer(text, { embedder: embeddings.name, vector }).answer === answer;
      const matched = isOwnAnswer ? name : chooseIntent(candidates, threshold);
      const own_score = candidates.find(({ intent }) => intent === name)?.score ?? 0;
      if (matched !== name)
        misses.push({ intent: name, phrase: text, matched, score: candidates[0]?.score ?? 0, own_score });
    }
    report.intents.push({ intent: name, tested: phrases.length, correct: phrases.length - misses.length });
    report.misses.push(...misses);
    for (const matched of new Set(misses.flatMap((miss) => miss.matched ?? [])))
      report.collisions.push({
        intent: name,
        matched,
        count: misses.filter((miss) => miss.matched === matched).length,
      });
  }
  report.collisions.sort((a, b) => b.count - a.count);
  return report;
}
