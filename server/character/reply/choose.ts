import type { ContextWindow } from '../../providers/llm/context-window.ts';
import type { Character } from '../../schema/character/character.ts';
import type { CharacterState } from '../../schema/conversation/state.ts';
import type { Decision } from '../../schema/conversation/trace.ts';
import { quoted } from '../../schema/text/problem.ts';
import type { GoalResults } from '../goals/actions.ts';
import type { GoalEvent } from '../goals/calls.ts';
import { fill, variableIn } from '../goals/fill.ts';
import { asksToRepeat } from '../goals/step.ts';
import type { Plan, Prompt, Situation } from '../planner.ts';
import { lastLine } from '../prompt/history.ts';
import { buildPrompt, describeMessages } from '../prompt/messages.ts';
import { isBlank, type PromptFacts } from '../prompt/system.ts';
import type { Material } from './material.ts';
import { fallbackLine, writtenAnswer } from './scripted.ts';

const MAX_WAITING_INSTRUCTIONS = 8;
/** With no model, the prompt is only shown. Each trace would otherwise store its own copy of a long history. */
const MAX_UNSENT_ITEMS = 20;

export interface Reply extends Pick<Decision, 'source' | 'source_reason' | 'prompt' | 'instructions'> {
  reply: Plan['reply'];
  state?: Partial<CharacterState>;
}

export interface ReplyContext {
  character: Character;
  situation: Situation;
  event: GoalEvent;
  goals: GoalResults;
  facts: PromptFacts;
  material: Material;
}

function spoken(text: string, { character, situation, facts }: ReplyContext): string {
  const names = { character: character.name, player: situation.staging.player?.name };
  return fill(text, { ...names, variable: variableIn(facts.variables) }, 'spoken');
}

function written(
  text: string,
  source: Reply['source'],
  source_reason: string,
  { goals }: ReplyContext,
): Reply {
  const reply: Plan['reply'] = text ? { kind: 'say', text } : { kind: 'silent' };
  return { reply, source, source_reason, prompt: [], instructions: goals.instructions };
}

const silent = (reason: string, context: ReplyContext): Reply => written('', 'silent', reason, context);

function generated(
  directions: string[],
  { character, situation, facts }: ReplyContext,
  lead?: string,
): Pick<Reply, 'reply' | 'prompt'> {
  const history = situation.llm ? situation.history : situation.history.slice(-MAX_UNSENT_ITEMS);
  const refit = (window?: ContextWindow, reservedTokens?: number): Prompt =>
    buildPrompt(character, { ...situation, history }, { ...facts, directions }, window, reservedTokens);
  const prompt = refit();
  return {
    reply: { kind: 'generate', ...prompt, refit, ...(lead && { lead }) },
    prompt: describeMessages(prompt.messages),
  };
}

/** The goals' own lines, and then the answer to the rest of the player's line: another request, or a further question. */
function verbatim(context: ReplyContext): Reply {
  const { goals, material, situation } = context;
  const { state, llm } = situation;
  const { line, instruction } = goals.intentsWith;
  const text = goals.lines.join(' ');
  const instructions = [...state.waiting_instructions, ...goals.instructions].slice(
    -MAX_WAITING_INSTRUCTIONS,
  );
  const canGoOn = goals.state.waiting.length === 0;
  const requests = canGoOn && line.length > 0 ? material.remarksWith(instruction, line) : [];
  const rest = [...requests, ...(canGoOn && material.aside ? [material.aside] : [])];

  /** Instructions are followed with the answer to a request that gave one. Otherwise they wait. */
  function opening(follows: boolean): Pick<Reply, 'source_reason' | 'state'> {
    const waits = !follows && goals.instructions.length > 0;
    return {
      source_reason: `A goal has a say_verbatim line.${waits ? " Another goal's instruction waits for the next reply." : ''}`,
      state: follows
        ? { waiting_instructions: [], last_instructions: instructions }
        : { waiting_instructions: instructions },
    };
  }

  if (llm && rest.length > 0) {
    const follows = requests.length > 0;
    const { source_reason, state: next } = opening(follows);
    const direction = `You have just said: "${text}" Do not say it again. Go on by answering the rest of the player's line.`;
    const reason = `${source_reason} ${llm.name} then answered ${rest.map((own) => quoted(own.text)).join(' and ')}.`;
    const prompted = generated([...(follows ? instructions : []), direction], context, text);
    return { ...written(text, 'llm', reason, context), ...prompted, state: next };
  }

  let { rotations } = state;
  const answers = rest.flatMap((remark) => {
    const isRequest = requests.includes(remark);
    const answer = writtenAnswer(remark, { ...state, rotations }, isRequest);
    if (!answer) return [];
    rotations = answer.rotations;
    const reason = `${quoted(remark.text)} was answered too. ${answer.reason}`;
    return { isRequest, reason, text: spoken(answer.text, context) };
  });
  const { source_reason, state: next } = opening(answers.some(({ isRequest }) => isRequest));
  const whole = [text, ...new Set(answers.map((answer) => answer.text))].join(' ');
  const reason = [source_reason, ...answers.map((answer) => answer.reason)].join(' ');
  return { ...written(whole, 'verbatim', reason, context), state: { ...next, rotations } };
}

/** The character's last line, whole even if the player cut it short. */
function lineToRepeat({ history, state }: Situation): string {
  const heard = lastLine(history, 'assistant');
  return heard?.status === 'incomplete' && state.last_line ? state.last_line : (heard?.text ?? '');
}

/** What to do when no goal has anything to say, short of answering freely. */
function undirected(context: ReplyContext): Reply | undefined {
  const { character, situation, event, goals } = context;
  if (event.kind === 'trigger') return silent('The trigger ran no action that speaks.', context);
  // A character that is only a client's instructions leaves this to its language model.
  const again = asksToRepeat(event) && !isBlank(character) && lineToRepeat(situation);
  if (again) return written(again, 'repeat', 'The player asked to hear it again.', context);
  const [wait] = goals.state.waiting;
  if (wait && situation.history.at(-1)?.kind !== 'tool_result')
    return silent(
      `The goal "${wait.goal}" waits for the game to send ${wait.triggers.join(' or ')}.`,
      context,
    );
  if (event.kind === 'line') return undefined;
  if (event.kind === 'silence' && goals.outcomes.some(({ outcome }) => outcome === 'fired'))
    return silent('The silence ran no action that speaks.', context);
  const opens = !situation.history.some((item) => item.kind !== 'message' || item.role !== 'system');
  if (opens && character.greeting)
    return written(spoken(character.greeting, context), 'greeting', 'The character speaks first.', context);
  return undefined;
}

/** The language model's reply, or else the closest scripted line. */
function free(context: ReplyContext): Reply {
  const { character, situation, event, goals, material } = context;
  const { history, state, llm } = situation;
  const afterTool = event.kind === 'none' && history.at(-1)?.kind === 'tool_result';
  const instructions = [
    ...(afterTool ? state.last_instructions : []),
    ...state.waiting_instructions,
    ...goals.instructions,
  ];
  const directed = instructions.length > 0;
  const prompted = { ...generated(instructions, context), instructions };
  const next = { waiting_instructions: [], last_instructions: instructions };
  if (llm) {
    const source_reason = `${llm.name} wrote the reply${directed ? ", following a goal's instruction" : ''}.`;
    return { ...prompted, source: 'llm', source_reason, state: next };
  }
  const answer = writtenAnswer(material.closest(instructions), state, directed);
  if (!answer && event.kind === 'silence')
    return silent('There is no language model, and no line is written for this silence.', context);
  const line = answer ?? fallbackLine(character, state);
  return {
    ...prompted,
    reply: { kind: 'say', text: spoken(line.text, context) },
    source: line.source,
    source_reason: line.reason,
    state: { ...next, rotations: line.rotations },
  };
}

/** Chooses the source of the reply: a goal's own line, silence, a repeat, the greeting, the language model, or a scripted line. */
export function chooseReply(context: ReplyContext): Reply {
  const { lines, instructions } = context.goals;
  if (lines.length > 0) return verbatim(context);
  return (instructions.length === 0 && undirected(context)) || free(context);
}
