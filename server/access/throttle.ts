import { sha256 } from '../runtime/digest.ts';
import { TablereadError } from '../runtime/errors.ts';
import { createMutex } from '../runtime/mutex.ts';
import type { CounterStore } from '../store/counters.ts';

export const GUESS_LIMITS = { windowMs: 5 * 60_000, perTarget: 10, perAddress: 50, maxWaiting: 200 };

/** Runs `attempt`, unless this address has failed too often. An undefined result is a failure. */
export type Throttle = <T>(
  guess: { address: string; target: string; perTarget?: number },
  attempt: () => Promise<T | undefined>,
) => Promise<T | undefined>;

/** Failures count by address, so that nobody can lock another person out. */
export function createThrottle(counters: CounterStore): Throttle {
  // One at a time: guesses sent at once are counted too, and hashing takes at most one core from the voices.
  const turns = createMutex();
  const refuse = (message: string) => new TablereadError('too_many_attempts', message, { status: 429 });

  return async ({ address, target, perTarget = GUESS_LIMITS.perTarget }, attempt) => {
    const byAddress = `failures:${sha256(address)}`;
    const byTarget = `${byAddress}:${sha256(target)}`;
    async function checkLimits(): Promise<number> {
      const failures = await counters.get(byTarget);
      if (failures < perTarget && (await counters.get(byAddress)) < GUESS_LIMITS.perAddress) return failures;
      throw refuse('Too many wrong attempts. Try again in five minutes.');
    }

    await checkLimits();
    if (turns.length >= GUESS_LIMITS.maxWaiting)
      throw refuse('Too many sign-ins at once. Try again shortly.');
    return turns.run(async () => {
      const failures = await checkLimits();
      const result = await attempt();
      if (result === undefined) {
        for (const name of [byTarget, byAddress]) await counters.add(name, 1, GUESS_LIMITS.windowMs);
      } else if (failures > 0) await counters.reset(byTarget);
      return result;
    });
  };
}
