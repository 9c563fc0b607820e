import type { Decision, ReplySource, Trace, TurnInput } from '../../server/schema/trace.ts';
import type { Trigger } from '../../server/schema/trigger.ts';
import type { UtilityTiming } from '../../server/schema/utility.ts';

export const SOURCE_LABELS: Record<ReplySource, string> = {
  verbatim: 'Verbatim line',
  greeting: 'Greeting',
  example: 'Example line',
  knowledge: 'Knowledge',
  fallback: 'Fallback',
  safety: 'Safety reply',
  llm: 'Generated',
  silent: 'Silent',
};

export const percent = (score: number): string => `${Math.round(score * 100)}%`;

export const duration = (ms: number): string =>
  ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(2)} s`;

export function describeInput(input: TurnInput): string {
  if (input.kind === 'line') return input.text;
  if (input.kind === 'none') return 'Asked to speak';
  return `Trigger ${describeTrigger(input.trigger)}`;
}

export function describeTrigger({ name, parameters }: Trigger): string {
  const values = parameters.map((parameter) => `${parameter.name}: ${parameter.value}`).join(', ');
  return values ? `${name} (${values})` : name;
}

export function goalsThatRan(trace: Trace | undefined): string[] {
  return (trace?.decision?.goals ?? [])
    .filter(({ outcome }) => outcome !== 'passed_over')
    .map(({ goal }) => goal);
}

function cause(input: TurnInput, { match }: Decision): string | undefined {
  if (input.kind === 'trigger') return `The trigger ${input.trigger.name} arrived`;
  if (input.kind === 'none') return undefined;
  const matched = match.candidates.find(({ intent }) => intent === match.intent);
  if (matched) return `The line matched ${matched.intent} (${percent(matched.score)})`;
  return match.candidates.length > 0 ? 'No intent matched' : undefined;
}

/** Why the character did what it did, from the line to the reply. */
export function explain(trace: Trace): string {
  if (trace.error) return `The turn failed: ${trace.error.message}`;
  if (trace.superseded) return 'The player went on talking, so a later turn answered the whole line.';
  const { decision } = trace;
  if (!decision) return 'The turn was stopped before the character had decided anything.';
  const opening = cause(trace.input, decision);
  const fired = decision.goals.filter(({ outcome }) => outcome === 'fired').map(({ goal }) => goal);
  if (!opening) return decision.source_reason;
  const unused = decision.match.intent !== null || trace.input.kind === 'trigger';
  const effect = fired.length > 0 ? `, so ${fired.join(' and ')} fired` : unused ? ', but no goal fired' : '';
  return `${opening}${effect}. ${decision.source_reason}`;
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount.toLocaleString('en')} ${amount === 1 ? one : many}`;
}

export const TIMING_LABELS: Record<UtilityTiming, string> = {
  on_input: 'On input, before the prompt',
  on_input_non_blocking: 'On input, in the background',
  on_output: 'On output',
  on_request: 'On request, during a reply',
};

/** `TENSE_HUMOR` reads as `tense humor`. */
export const spelled = (constant: string): string => constant.toLowerCase().replaceAll('_', ' ');
