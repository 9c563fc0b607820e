import { createContext, Script } from 'node:vm';

export class DeadlinePassed extends Error {}

const scope = createContext({ work: undefined });
const script = new Script('work()');

/** Runs synchronous work that a user's pattern or template controls, and stops it after `limitMs`. */
export function withDeadline<T>(limitMs: number, work: () => T): T {
  scope.work = work;
  try {
    return script.runInContext(scope, { timeout: limitMs });
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw new DeadlinePassed();
    throw error;
  } finally {
    scope.work = undefined;
  }
}
