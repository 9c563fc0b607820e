import type { Allowance } from '../conversation/conversation.ts';
import type { Clock } from '../runtime/clock.ts';
import { TablereadError } from '../runtime/errors.ts';
import type { Share } from '../schema/api.ts';
import type { ShareRecord } from '../store/shares.ts';
import type { Store } from '../store/store.ts';

const DAY_MS = 86_400_000;
const VISITOR_COUNT_TTL_MS = 90 * DAY_MS;

interface Context {
  store: Store;
  clock: Clock;
}

const turnsCounter = (share: ShareRecord): string => `share_turns:${share.id}`;
const tokensCounter = (share: ShareRecord, clock: Clock): string =>
  `share_tokens:${share.id}:${Math.floor(clock.now() / DAY_MS)}`;

export async function shareUsage(share: ShareRecord, { store, clock }: Context): Promise<Share['usage']> {
  return {
    turns: Math.min(await store.counters.get(turnsCounter(share)), share.max_turns ?? Infinity),
    tokens_today: await store.counters.get(tokensCounter(share, clock)),
    visitors_now: (await store.shares.visitors(share.id)).length,
  };
}

/** Counted in the database, so that the caps hold across nodes. */
export function shareAllowance(share: ShareRecord, account: string, { store, clock }: Context): Allowance {
  const { counters } = store;
  const refuse = (code: string, message: string) => new TablereadError(code, message, { status: 429 });

  async function countTurn(name: string, max: number | null, ttlMs?: number): Promise<boolean> {
    const cap = max ?? Infinity;
    return (await counters.get(name)) < cap && (await counters.add(name, 1, ttlMs)) <= cap;
  }

  return {
    async beginTurn() {
      if ((await counters.get(tokensCounter(share, clock))) >= (share.max_daily_tokens ?? Infinity)) {
        throw refuse('share_token_limit', 'This link has had all its use for today. Try again tomorrow.');
      }
      if (!(await countTurn(`visitor_turns:${account}`, share.max_turns_per_visitor, VISITOR_COUNT_TTL_MS))) {
        throw refuse('share_turn_limit', 'You have used all the turns that this link gives a visitor.');
      }
      if (!(await countTurn(turnsCounter(share), share.max_turns))) {
        throw refuse('share_turn_limit', 'This link has used all its turns.');
      }
    },
    async spend(tokens) {
      if (tokens > 0) await counters.add(tokensCounter(share, clock), tokens, 2 * DAY_MS);
    },
  };
}
