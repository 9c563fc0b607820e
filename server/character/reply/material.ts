import type { Character } from '../../schema/character/character.ts';
import type { KnowledgeUse } from '../../schema/conversation/trace.ts';
import { evaluate, isTrue } from '../goals/expressions/evaluate.ts';
import type { GoalProgram } from '../goals/program.ts';
import { scopeOf, whyNot } from '../goals/scope.ts';
import { type Holds, usable } from '../knowledge/knowledge.ts';
import type { Situation } from '../planner.ts';
import { recentLines } from '../prompt/history.ts';
import { knowledgeBudget } from '../prompt/messages.ts';
import { plainLine } from '../text/words.ts';
import type { ExampleHit } from '../understanding/example-lines.ts';
import type { Remark } from '../understanding/reading.ts';
import type { Reading, Understanding } from '../understanding/understanding.ts';
import type { Near } from './scripted.ts';

const MAX_PROMPT_EXAMPLES = 6;

interface Sources {
  character: Character;
  program: GoalProgram;
  understanding: Understanding;
}

/** The examples and knowledge that bear on a line, less those whose `when` does not hold. */
export interface Material {
  /** The entries that the line itself touches. */
  touched: KnowledgeUse[];
  forPrompt: { knowledge: KnowledgeUse[]; examples: { player: string; reply: string }[] };
  /** The closest written answers. With none for the line, an entry on the subject of the instructions will do. */
  closest(instructions?: readonly string[]): Near;
  /** The same for a further question in the line. */
  aside?: Remark;
  remarksWith: Reading['remarksWith'];
  warnings: string[];
}

/** Judges conditions by the state before the turn. Only those of entries and examples that come up are evaluated. */
export function createHolds(
  { character, program }: Sources,
  { match, parameters }: Reading,
  { state, staging }: Situation,
  warn: (message: string) => void = () => {},
): Holds {
  const event = { parameters: new Map(parameters), intents: match.intents };
  const scope = scopeOf(program, state, staging.mood || character.mood, event);
  return (when) => {
    if (!when?.trim()) return true;
    const condition = program.expression(when);
    const result = condition.mayRunLong
      ? program.bounded(() => evaluate(condition, scope))
      : evaluate(condition, scope);
    if (result.failure && !result.lacksParameter)
      warn(`An entry or example was left out: ${whyNot(condition, result, scope)}.`);
    return isTrue(result);
  };
}

function allowedReplies(
  hit: ExampleHit | undefined,
  examples: Character['examples'],
  holds: Holds,
): ExampleHit[] {
  if (!hit) return [];
  const replies = hit.replies.filter((reply) =>
    examples.some(
      (own) => own.reply === reply && plainLine(own.player) === plainLine(hit.player) && holds(own.when),
    ),
  );
  return replies.length > 0 ? [{ ...hit, replies }] : [];
}

export function gatherMaterial(sources: Sources, reading: Reading, situation: Situation): Material {
  const { examples } = sources.character;
  const { knowledge } = sources.understanding;
  const warnings: string[] = [];
  const holds = createHolds(sources, reading, situation, (message) => warnings.push(message));
  const isConditional = examples.some(({ when }) => when);
  const allowed = (hit?: ExampleHit): ExampleHit[] =>
    hit && !isConditional ? [hit] : allowedReplies(hit, examples, holds);

  const hits = reading.examples.flatMap(allowed);
  const touched = usable(reading.knowledge, holds);
  const shown = hits
    .slice(0, MAX_PROMPT_EXAMPLES)
    .map(({ player, replies }) => ({ player, reply: replies[0] ?? '' }));
  for (const example of hits.length > 0 ? [] : examples)
    if (shown.length < MAX_PROMPT_EXAMPLES && holds(example.when)) shown.push(example);
  const allowedOf = ({ text, example, knowledge: entry }: Remark): Remark => ({
    text,
    example: allowed(example)[0],
    knowledge: holds(entry?.when) ? entry : undefined,
  });
  return {
    touched,
    forPrompt: {
      examples: shown,
      knowledge: knowledge.select(
        knowledge.recall(touched, recentLines(situation), holds),
        situation.staging.forcedKnowledge ?? [],
        knowledgeBudget(situation),
        holds,
      ),
    },
    closest: (instructions = []) => ({
      example: hits[0],
      knowledge:
        touched[0] ??
        (instructions.length > 0 ? usable(knowledge.search(instructions.join(' ')), holds)[0] : undefined),
    }),
    aside: reading.aside && allowedOf(reading.aside),
    remarksWith: (intents, without) => reading.remarksWith(intents, without).map(allowedOf),
    warnings,
  };
}
