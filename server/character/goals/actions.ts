import { createHash } from 'node:crypto';
import { EMOTIONS, type Emotion } from '../../schema/character/emotion.ts';
import type { CharacterState } from '../../schema/conversation/state.ts';
import type { GoalOutcome } from '../../schema/conversation/trace.ts';
import { GOAL_COMPLETE_PREFIX, type Trigger } from '../../schema/conversation/trigger.ts';
import {
  type Action,
  type CharacterChanges,
  type Effects,
  type Goal,
  RELATIONSHIPS,
} from '../../schema/goals/goals.ts';
import { bareTriggerName } from '../../schema/goals/placeholders.ts';
import { quoted } from '../../schema/text/problem.ts';
import { assign } from './assign.ts';
import type { Scope } from './expressions/evaluate.ts';
import { type Filling, fill, type Names } from './fill.ts';
import type { GoalProgram } from './program.ts';

/** What the goals do in one turn. `state` is the turn's own copy. */
export interface GoalResults {
  state: CharacterState;
  outcomes: GoalOutcome[];
  lines: string[];
  instructions: string[];
  /** Which of the line's intents led to a line, and which to an instruction. */
  intentsWith: { line: string[]; instruction: string[] };
  triggers: Trigger[];
  emotion?: Emotion;
  warnings: string[];
}

export function switchGoal(state: CharacterState, goal: string, enabled: boolean): void {
  state.switched = [...state.switched.filter(([name]) => name !== goal), [goal, enabled]];
  if (enabled) return;
  state.running = state.running.filter((running) => running.goal !== goal);
  state.waiting = state.waiting.filter((wait) => wait.goal !== goal);
}

/** The same seed, turn and goal always draw the same branch, whatever other goals do. */
export function drawBranch(
  { random = [] }: Action,
  { seed, turn }: Pick<CharacterState, 'seed' | 'turn'>,
  goal: string,
): number | undefined {
  const draw = createHash('sha256').update(`${seed} ${turn} ${goal}`).digest().readUInt32BE() / 2 ** 32;
  let left = draw * random.reduce((total, branch) => total + branch.probability, 0);
  for (const [i, { probability }] of random.entries()) {
    left -= probability;
    if (left < 0) return i;
  }
  return undefined;
}

function oneOf<T extends string>(
  allowed: readonly T[],
  written: string | undefined,
  filling: Filling,
  turn: GoalResults,
): T | undefined {
  if (written === undefined) return undefined;
  const value = fill(written, filling, 'direction');
  const found = allowed.find((name) => name === value.trim().toUpperCase());
  if (!found)
    turn.warnings.push(`${written} became ${quoted(value)}, which is not one of ${allowed.join(', ')}.`);
  return found;
}

function applyChanges(changes: CharacterChanges, filling: Filling, turn: GoalResults): void {
  const { state } = turn;
  const text = (written: string | undefined): string | undefined =>
    written && fill(written, filling, 'direction');
  for (const name of changes.disable_goals ?? []) switchGoal(state, fill(name, filling, 'direction'), false);
  for (const name of changes.enable_goals ?? []) switchGoal(state, fill(name, filling, 'direction'), true);
  const emotion = oneOf(EMOTIONS, changes.set_emotion, filling, turn);
  if (emotion) state.feelings = {};
  turn.emotion ??= emotion;
  const set = {
    emotion,
    description: text(changes.set_core_description),
    motivation: text(changes.set_motivation),
    dialogue_style: text(changes.set_dialogue_style),
    relationship: oneOf(RELATIONSHIPS, changes.set_relationship, filling, turn),
    personality: changes.set_personality && { ...state.changes.personality, ...changes.set_personality },
    mood: changes.set_mood && { ...state.changes.mood, ...changes.set_mood },
  };
  state.changes = {
    ...state.changes,
    ...Object.fromEntries(Object.entries(set).filter(([, value]) => value !== undefined)),
  };
}

function applyEffects(
  effects: Effects,
  entities: Trigger['parameters'],
  filling: Filling,
  turn: GoalResults,
): void {
  const line = fill(effects.say_verbatim ?? '', filling, 'spoken').trim();
  if (line) turn.lines.push(line);
  const instruction = fill(effects.instruction ?? '', filling, 'direction').trim();
  if (instruction) turn.instructions.push(instruction);
  turn.emotion = oneOf(EMOTIONS, effects.emotion_change, filling, turn) ?? turn.emotion;
  const trigger = fill(effects.send_trigger ?? '', filling, 'direction').trim();
  if (trigger) {
    const own = (effects.trigger_params ?? []).map(({ name, value }) => ({
      name,
      value: fill(value, filling, 'direction'),
    }));
    const extra = entities.filter((entity) => !own.some(({ name }) => name === entity.name));
    turn.triggers.push({ name: trigger, parameters: [...own, ...extra] });
  }
  if (effects.character_changes) applyChanges(effects.character_changes, filling, turn);
}

export interface Step {
  goal: Goal;
  actionIndex: number;
  parameters: ReadonlyMap<string, string>;
  reason: string;
}

export interface ActionContext {
  program: GoalProgram;
  names: Names;
  scope: Scope;
  draw?: typeof drawBranch;
}

/** Runs one action of a goal, then leaves the goal running or completes it. */
export function runAction(
  { goal, actionIndex, parameters, reason }: Step,
  { program, names, scope, draw = drawBranch }: ActionContext,
  turn: GoalResults,
): void {
  const { state } = turn;
  const onMissing = (name: string): void => {
    turn.warnings.push(`In the goal "${goal.name}", {{p.${name}}} has no value, so it was left empty.`);
  };
  const entities = (goal.extracted_entities ?? []).flatMap(({ name }) => {
    const value = parameters.get(name);
    return value === undefined ? [] : { name, value };
  });
  const action = goal.actions[actionIndex] ?? {};
  const branch = action.random && draw(action, state, goal.name);
  const chosen = [action, action.random?.[branch ?? -1] ?? {}] as Effects[];
  for (const { set } of chosen)
    for (const warning of assign(program, set, state, scope))
      turn.warnings.push(`In the goal "${goal.name}", ${warning}.`);
  const variable: Filling['variable'] = (name) => scope({ root: 'v', name });
  const firstTrigger = turn.triggers.length;
  for (const effects of chosen)
    applyEffects(effects, entities, { ...names, parameters, variable, onMissing }, turn);

  const triggers = chosen.flatMap(({ wait_for = [] }) => wait_for.map(bareTriggerName)).filter(Boolean);
  state.waiting = state.waiting.filter((wait) => wait.goal !== goal.name);
  if (triggers.length > 0) state.waiting.push({ goal: goal.name, triggers, lines: 0 });
  if (actionIndex === 0) {
    const count = state.fired.find(([name]) => name === goal.name)?.[1] ?? 0;
    state.fired = [...state.fired.filter(([name]) => name !== goal.name), [goal.name, count + 1]];
  }

  const completed = actionIndex + 1 >= goal.actions.length;
  state.running = state.running.filter((running) => running.goal !== goal.name);
  if (completed) {
    state.completed = [...new Set([...state.completed, goal.name])];
    turn.triggers.push({ name: GOAL_COMPLETE_PREFIX + goal.name, parameters: entities });
  } else {
    state.running = [
      ...state.running,
      { goal: goal.name, next_action: actionIndex + 1, parameters: [...parameters] },
    ];
  }
  turn.outcomes.push({
    goal: goal.name,
    outcome: actionIndex === 0 ? 'fired' : 'continued',
    reason,
    action_index: actionIndex,
    ...(branch !== undefined && { random_branch: branch }),
    ...(!goal.repeatable && { once_only_triggers: turn.triggers.slice(firstTrigger) }),
    completed,
  });
}
