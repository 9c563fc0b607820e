/** `{player}`, `{character}` or `{{p.name}}`. Group 1 is the role, and group 2 the parameter. */
export const PLACEHOLDER = /\{(player|character)\}|\{\{ {0,8}p\.([^{}\s]{1,250}) {0,8}\}\}/gi;

export function hasPlaceholder(text: string): boolean {
  return text.search(PLACEHOLDER) >= 0;
}

/** The names of the `{{p.name}}` parameters in a text. */
export function parametersIn(text: string): string[] {
  return Array.from(text.matchAll(PLACEHOLDER)).flatMap((found) => found[2] ?? []);
}

/** `workspace/triggers/name` and `name` are the same trigger. */
export function bareTriggerName(name: string): string {
  return name.replace(/^.*\/triggers\//s, '').trim();
}
