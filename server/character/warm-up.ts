import type { Embedder } from '../providers/embed/embedder.ts';
import { characterSchema } from '../schema/character/character.ts';
import { initialState } from '../schema/conversation/state.ts';
import { createPlanner } from './create-planner.ts';

const GOALS = `
intents:
  - { name: directions, training_phrases: [Which way is the mill?, I am lost, Show me the road] }
  - { name: agree, training_phrases: [Yes please, That will do] }
goals:
  - { name: point, repeatable: true, activation: { intent: directions }, actions: [{ instruction: Point the way. }] }
`;
const LINES = ['Hello, which way is the bridge?', "I don't know the road, and it is getting dark."];

/** Plans a few turns for nobody, so that the first player does not wait for patterns and the template engine to compile. */
export async function warmUpPlanning(embedder: Embedder): Promise<void> {
  const knowledge = [{ text: 'The bridge is north of the mill.' }];
  const character = characterSchema.parse({ name: 'Guide', goals: GOALS, knowledge });
  const planner = await createPlanner({ character, embedder });
  const { signal } = new AbortController();
  const situation = { state: initialState(1), history: [], staging: {}, llm: undefined, signal };
  for (const text of LINES) await planner.plan({ kind: 'line', text, spoken: false }, situation);
}
