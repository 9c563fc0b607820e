import type { Clock } from '../runtime/clock.ts';
import { type Retention, retentionSchema } from '../schema/api.ts';
import type { Database } from './database/database.ts';
import type { MetaStore } from './meta.ts';

const DAY_MS = 86_400_000;
/** Few, so that a live turn never waits long behind a sweep. */
const CONVERSATIONS_PER_DELETE = 10;

export interface RetentionStore {
  get(): Promise<Retention>;
  set(retention: Retention): Promise<void>;
  /** Deletes what has expired, and returns the number of conversations among it. */
  sweep(signal?: AbortSignal): Promise<number>;
}

export function createRetentionStore(
  { scan, write }: Database,
  meta: MetaStore,
  clock: Clock,
): RetentionStore {
  const get = async (): Promise<Retention> =>
    retentionSchema.parse(JSON.parse((await meta.get('retention')) ?? '{}'));

  return {
    get,
    set: (retention) => meta.set('retention', JSON.stringify(retention)),
    async sweep(signal) {
      const now = clock.now();
      for (const table of ['tickets', 'counters', 'seats'] as const) {
        await write.deleteFrom(table).where('expires_at', '<=', now).execute();
      }

      const settings = await get();
      const cutoff = (days: number | null) => (days === null ? -1 : now - days * DAY_MS);
      const expired = scan
        .selectFrom('conversations')
        .select('number')
        .where((eb) =>
          eb.or([
            eb('updated_at', '<', cutoff(settings.conversation_days)),
            eb('updated_at', '<', cutoff(settings.visitor_conversation_days)).and('share_id', 'is not', null),
          ]),
        )
        .limit(CONVERSATIONS_PER_DELETE);
      let deleted = 0;
      while (!signal?.aborted) {
        const numbers = (await expired.execute()).map(({ number }) => number);
        if (numbers.length === 0) break;
        await write.deleteFrom('conversations').where('number', 'in', numbers).execute();
        deleted += numbers.length;
      }
      return deleted;
    },
  };
}
