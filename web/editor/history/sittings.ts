import type { VersionSummary } from '../../../server/schema/api.ts';
import { labelFields } from '../fields.ts';

const PAUSE_MS = 20_000;

export function describeVersion({ version, changed }: Pick<VersionSummary, 'version' | 'changed'>): string {
  return version === 1 ? 'Created' : labelFields(changed);
}

/**
 * Autosave makes a version at every pause in typing. This groups each run of them, newest first:
 * one author, the same fields, and no long pause.
 */
export function groupSittings(versions: readonly VersionSummary[]): VersionSummary[][] {
  const groups: VersionSummary[][] = [];
  for (const version of versions) {
    const group = groups.at(-1);
    const newer = group?.at(-1);
    const continues =
      newer?.author === version.author &&
      newer.changed.join() === version.changed.join() &&
      Date.parse(newer.created_at) - Date.parse(version.created_at) < PAUSE_MS;
    if (group && continues) group.push(version);
    else groups.push([version]);
  }
  return groups;
}
