import { type ExpressionBuilder, sql } from 'kysely';
import type { ConversationQuery, ConversationSummary, UnmatchedLine } from '../schema/api.ts';
import type { StoredUnmatched } from './conversation-change.ts';
import type { Database } from './database/database.ts';
import type { Tables } from './database/tables.ts';

/** How far back the list of unmatched lines looks. */
const UNMATCHED_WINDOW = 5000;

/** What a designer reads about past conversations. */
export interface ReviewStore {
  list(query: ConversationQuery & { limit: number }): Promise<ConversationSummary[]>;
  summary(id: string): Promise<ConversationSummary | undefined>;
  unmatched(characterId: string, query: { visitors?: boolean; limit: number }): Promise<UnmatchedLine[]>;
}

const feedbackOf = (eb: ExpressionBuilder<Tables, 'conversations'>) =>
  eb
    .selectFrom('feedback')
    .whereRef('feedback.conversation_id', '=', 'conversations.id')
    .select(sql<number>`cast(count(*) as integer)`.as('count'));

export function createReviewStore({ scan }: Database): ReviewStore {
  const summaries = scan
    .selectFrom('conversations')
    .select(['id', 'number', 'owner', 'protocol', 'character_id', 'character_version', 'share_id'])
    .select(['preview', 'turn_count', 'created_at', 'updated_at'])
    .select((eb) => [
      feedbackOf(eb).where('rating', '=', 'up').as('up'),
      feedbackOf(eb).where('rating', '=', 'down').as('down'),
      feedbackOf(eb).where('comment', '!=', '').as('comments'),
    ]);

  async function summarise(query: typeof summaries): Promise<ConversationSummary[]> {
    return (await query.execute()).map(({ up, down, comments, ...row }) => ({
      ...row,
      feedback_counts: { up: up ?? 0, down: down ?? 0, comments: comments ?? 0 },
      created_at: new Date(row.created_at).toISOString(),
      updated_at: new Date(row.updated_at).toISOString(),
    }));
  }

  return {
    summary: async (id) => (await summarise(summaries.where('id', '=', id)))[0],

    list({ character, share, protocol, visitors, feedback, search, before, limit }) {
      let query = summaries.where((eb) => eb('turn_count', '>', 0).or('preview_rank', '>', 0));
      if (character) query = query.where('character_id', '=', character);
      if (share) query = query.where('share_id', '=', share);
      if (protocol) query = query.where('protocol', '=', protocol);
      if (before !== undefined) query = query.where('number', '<', before);
      if (visitors !== undefined) query = query.where('share_id', visitors ? 'is not' : 'is', null);
      if (feedback !== undefined) query = query.where((eb) => eb(feedbackOf(eb), feedback ? '>' : '=', 0));
      if (search) {
        const pattern = `%${search.toLowerCase().replace(/[!%_]/g, '!$&')}%`;
        query = query.where(
          sql<boolean>`exists (select 1 from items where conversation_id = conversations.id and search_text like ${pattern} escape '!')`,
        );
      }
      return summarise(query.orderBy('number', 'desc').limit(limit));
    },

    async unmatched(characterId, { visitors, limit }) {
      const rows = await scan
        .selectFrom('turns as t')
        .innerJoin('conversations as c', 'c.id', 't.conversation_id')
        .select(['t.conversation_id', 't.id as turn_id', 'c.share_id', 't.unmatched'])
        .where('t.unmatched_character_id', '=', characterId)
        .$if(visitors !== undefined, (query) => query.where('c.share_id', visitors ? 'is not' : 'is', null))
        .orderBy('t.sequence', 'desc')
        .limit(UNMATCHED_WINDOW)
        .execute();
      const lines = new Map<string, UnmatchedLine>();
      for (const { unmatched, ...place } of rows) {
        const said: StoredUnmatched = JSON.parse(String(unmatched));
        const key = said.text
          .toLowerCase()
          .replace(/[\s\p{P}]+/gu, ' ')
          .trim();
        const line = lines.get(key) ?? { ...said, ...place, count: 0 };
        line.count++;
        lines.set(key, line);
      }
      return [...lines.values()].sort((a, b) => b.count - a.count).slice(0, limit);
    },
  };
}
