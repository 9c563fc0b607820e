import type { CharacterState } from '../../schema/conversation/state.ts';
import {
  GOAL_DISABLE_PREFIX,
  GOAL_ENABLE_PREFIX,
  SET_TRIGGER,
  type Trigger,
} from '../../schema/conversation/trigger.ts';
import { SYS_REPEAT } from '../../schema/goals/built-in-intents.ts';
import type { Goal } from '../../schema/goals/goals.ts';
import { bareTriggerName } from '../../schema/goals/placeholders.ts';
import { quoted } from '../../schema/text/problem.ts';
import { type ActionContext, type GoalResults, runAction, type Step, switchGoal } from './actions.ts';
import { admit } from './admit.ts';
import { type Call, callsOf, type GoalEvent, intentsOf, noMatchCalls, parametersOf } from './calls.ts';
import type { Names } from './fill.ts';
import type { GoalProgram } from './program.ts';
import { nextQuestion } from './question.ts';
import { scopeOf } from './scope.ts';
import { readSetTrigger } from './set-trigger.ts';
import { abandonWait, advanceWaits } from './waiting.ts';

/** What a step needs of the conversation. `mood` is the client's or the character's. */
export interface StepContext extends Names {
  mood: string;
  /** Chooses random branches in place of the seed, so that the explorer can try each. */
  draw?: ActionContext['draw'];
}

const spokenCount = ({ lines, instructions }: GoalResults): number => lines.length + instructions.length;

/** Whether a line is "What was that?" and no more. It moves nothing on. */
export function asksToRepeat(event: GoalEvent): boolean {
  const intents = intentsOf(event);
  return intents.length > 0 && intents.every((intent) => intent === SYS_REPEAT);
}

/** Obeys `inworld.goal.enable.<goal>` and its opposite. False for any other trigger. */
function obeySwitch(trigger: Trigger, program: GoalProgram, turn: GoalResults): boolean {
  const name = bareTriggerName(trigger.name);
  const prefix = [GOAL_ENABLE_PREFIX, GOAL_DISABLE_PREFIX].find((known) => name.startsWith(known));
  if (!prefix) return false;
  const goal = name.slice(prefix.length);
  const enabled = prefix === GOAL_ENABLE_PREFIX;
  if (program.byName.has(goal)) {
    switchGoal(turn.state, goal, enabled);
    turn.outcomes.push({
      goal,
      outcome: 'passed_over',
      reason: `This trigger ${enabled ? 'enabled' : 'disabled'} it.`,
    });
  } else turn.warnings.push(`There is no goal ${quoted(goal)} to switch.`);
  return true;
}

/** A running goal takes its next action at the player's line or, if it waits for the game, at the game's answer. */
function continuations(
  program: GoalProgram,
  event: GoalEvent,
  state: CharacterState,
  answered: readonly string[],
): Step[] {
  const byLine = event.kind === 'line' && !asksToRepeat(event);
  return state.running
    .filter(({ goal }) =>
      byLine ? !state.waiting.some((wait) => wait.goal === goal) : answered.includes(goal),
    )
    .map(({ goal, next_action, parameters }) => ({
      goal: program.byName.get(goal) as Goal,
      actionIndex: next_action,
      parameters: new Map([...parameters, ...parametersOf(event)]),
      reason: `${byLine ? 'The player spoke again' : 'The game answered'}, so action ${next_action + 1} ran.`,
    }));
}

/** Runs the goals of an event, and says whether any of them had an interest in it. */
function runGoals(program: GoalProgram, event: GoalEvent, context: StepContext, turn: GoalResults): boolean {
  const { state } = turn;
  const answeredWaits = advanceWaits(event, turn);
  const before = { ...state };
  const intents = intentsOf(event);
  function run(step: Step): void {
    // An expression in `set` sees the variables as they change, and all else as it was before the turn.
    const prior = scopeOf(program, before, context.mood, { parameters: step.parameters, intents });
    const live = scopeOf(program, state, context.mood);
    runAction(
      step,
      {
        program,
        names: context,
        draw: context.draw,
        scope: (read) => (read.root === 'v' ? live : prior)(read),
      },
      turn,
    );
  }

  const continued = continuations(program, event, before, answeredWaits);
  const spokeAgain: string[] = [];
  for (const step of continued) {
    const spoken = spokenCount(turn);
    run(step);
    if (spokenCount(turn) > spoken) spokeAgain.push(step.goal.name);
  }

  const fired: Call[] = [];
  const refusals: GoalResults['outcomes'] = [];
  function fire(calls: Call[]): void {
    const fresh = calls.filter(({ goal }) => !continued.some((step) => step.goal === goal));
    const { admitted, refused, warnings } = admit(program, fresh, event, before, context.mood);
    for (const { goal, parameters, cause, intent } of admitted) {
      if (before.question && goal.activation.after.length > 0 && !asksToRepeat(event))
        abandonWait(state, before.question.goal);
      const [lines, instructions] = [turn.lines.length, turn.instructions.length];
      run({ goal, actionIndex: 0, parameters, reason: `${cause}.` });
      if (intent && turn.lines.length > lines) turn.intentsWith.line.push(intent);
      if (intent && turn.instructions.length > instructions) turn.intentsWith.instruction.push(intent);
    }
    fired.push(...admitted);
    refusals.push(...refused);
    turn.warnings.push(...warnings);
  }
  fire(callsOf(program.goals, event));
  const isNewLine = event.kind === 'line' && !asksToRepeat(event);
  if (isNewLine && !event.hasAnswer && fired.length + spokenCount(turn) + state.waiting.length === 0)
    fire(noMatchCalls(program.goals, event));
  turn.outcomes.push(...refusals);

  state.question = nextQuestion(program, before, {
    fired: fired.map(({ goal }) => goal.name),
    spokeAgain,
    answered: fired.some(({ goal, answers }) => answers && goal.activation.after.length > 0),
    isNewLine,
  });
  if (event.kind === 'silence')
    state.silence_seconds =
      fired[0]?.goal.activation.silence ?? Math.max(event.seconds, before.silence_seconds);
  if (event.kind === 'line' || spokenCount(turn) > 0) state.silence_seconds = 0;
  return answeredWaits.length + turn.outcomes.length > 0;
}

function step(
  program: GoalProgram,
  event: GoalEvent,
  before: CharacterState,
  context: StepContext,
): GoalResults {
  // An edit may have removed a goal that was running or waiting.
  const exists = ({ goal }: { goal: string }): boolean => program.byName.has(goal);
  const state = { ...before, running: before.running.filter(exists), waiting: before.waiting.filter(exists) };
  const turn: GoalResults = {
    state,
    outcomes: [],
    lines: [],
    instructions: [],
    intentsWith: { line: [], instruction: [] },
    triggers: [],
    warnings: [],
  };
  const trigger = event.kind === 'trigger' ? event : undefined;
  const setsVariables = trigger !== undefined && bareTriggerName(trigger.trigger.name) === SET_TRIGGER;
  if (setsVariables) {
    const given = readSetTrigger([...program.variables.values()], trigger.trigger, trigger.by_designer);
    state.variables = { ...state.variables, ...given };
  }
  if (event.kind !== 'none' && !(trigger && obeySwitch(trigger.trigger, program, turn))) {
    const mattered = runGoals(program, event, context, turn);
    if (trigger && !mattered && !setsVariables)
      turn.warnings.push(`No goal waits for the trigger ${quoted(trigger.trigger.name)}.`);
  }
  // A game may set variables every second. That is no turn of the story, and nor is a silence that fires nothing.
  const ranAction = turn.outcomes.some(({ outcome }) => outcome !== 'passed_over');
  if (ranAction || !(setsVariables || event.kind === 'silence')) state.turn++;
  return turn;
}

/**
 * One turn of the goals: running ones take their next action, and then those that the event calls on fire.
 * Pure and synchronous, and needs no embedder. Throws a TablereadError for a wrong `tableread.set`.
 */
export function stepGoals(
  program: GoalProgram,
  event: GoalEvent,
  before: CharacterState,
  context: StepContext,
): GoalResults {
  return program.bounded(() => step(program, event, before, context));
}
