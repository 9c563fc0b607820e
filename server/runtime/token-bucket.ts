import type { Clock } from './clock.ts';

export interface TokenBucket {
  /** False, and nothing is taken, when the bucket holds less than `amount`. */
  take(amount?: number): boolean;
}

export function createTokenBucket(clock: Clock, limit: { perSecond: number; burst: number }): TokenBucket {
  let level = limit.burst;
  let filledAt = clock.now();
  return {
    take(amount = 1) {
      const now = clock.now();
      level = Math.min(limit.burst, level + (Math.max(0, now - filledAt) * limit.perSecond) / 1000);
      filledAt = now;
      if (level < amount) return false;
      level -= amount;
      return true;
    },
  };
}
