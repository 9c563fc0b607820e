import type { Goals } from '../../../server/schema/goals/goals.ts';
import type { Completions } from '../completion.ts';
import { parametersOf, triggersOf } from './graph.ts';

/** The keys above a line, nearest first. It reads indentation alone, since a half-typed file does not parse. */
function enclosingKeys(lines: string[]): string[] {
  const keys: string[] = [];
  let depth = Number.POSITIVE_INFINITY;
  for (const line of lines.toReversed()) {
    const [, indent = '', dash = '', key] = /^( *)(- *)?(?:([\w-]+):)?/.exec(line) ?? [];
    if (!key && !dash) continue;
    const column = indent.length + (key ? dash.length : 1);
    if (column >= depth) continue;
    if (key) keys.push(key);
    depth = indent.length + (dash ? 1 : 0);
  }
  return keys;
}

/** The designer's own names that fit at the cursor. Keys and emotions come from the schema. */
export function completeNames(goals: Goals, text: string, offset: number): Completions | undefined {
  const lines = text.slice(0, offset).split('\n');
  const line = lines.at(-1) ?? '';
  const typed = /[\p{L}\p{N}_-]*$/u.exec(line.slice(-200))?.[0] ?? '';
  const lead = line.slice(0, line.length - typed.length);
  const offer = (detail: string, labels: string[]): Completions => ({
    typed,
    options: [...new Set(labels)].filter(Boolean).map((label) => ({ label, detail })),
  });
  const named = (list: { name: string }[]): string[] => list.map(({ name }) => name);

  if (/\{\{ *p\.$/.test(lead))
    return offer('entity or parameter', [...named(goals.entities), ...goals.goals.flatMap(parametersOf)]);
  if (/[^{]\{$/.test(lead)) return offer('name', ['player', 'character']);
  if (!/(:|-|\[|,) *['"]?$/.test(lead) || lead.endsWith(':')) return undefined;
  const [above, parent] = enclosingKeys(lines);
  // In flow style the nearest key is the last one on the line.
  const key = /[{,] *(\w+): [^:]*$/.exec(lead.slice(-300))?.[1] ?? above;
  if (key === 'intent') return offer('intent', named(goals.intents));
  if (key === 'enable_goals' || key === 'disable_goals') return offer('goal', named(goals.goals));
  if (key === 'name' && parent === 'extracted_entities') return offer('entity', named(goals.entities));
  if (key === 'trigger')
    return offer(
      'trigger',
      triggersOf(goals).map(({ name }) => name),
    );
  return undefined;
}
