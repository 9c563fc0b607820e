import type { Hono } from 'hono';
import {
  conversationDetailSchema,
  conversationListSchema,
  conversationQuerySchema,
  feedbackBodySchema,
  feedbackSchema,
  unmatchedListSchema,
  unmatchedQuerySchema,
} from '../schema/api.ts';
import type { Services } from '../services.ts';
import { conversationNotFound } from '../store/conversation-change.ts';
import { createRouter } from './route.ts';

export function conversationRoutes(services: Services): Hono {
  const { app, route } = createRouter(services);
  const { conversations, review, feedback } = services.store;
  const access = 'designer';

  route(
    {
      method: 'get',
      path: '/api/conversations',
      summary: 'List conversations',
      access,
      query: conversationQuerySchema,
      reply: conversationListSchema,
    },
    async ({ query }) => {
      const found = await review.list({ ...query, limit: query.limit + 1 });
      const page = found.slice(0, query.limit);
      return { conversations: page, next: found.length > query.limit ? (page.at(-1)?.number ?? null) : null };
    },
  );

  route(
    {
      method: 'get',
      path: '/api/conversations/:id',
      summary: 'Get a conversation, with its traces and feedback',
      access,
      reply: conversationDetailSchema,
    },
    async ({ params: { id } }) => {
      const summary = await review.summary(id);
      if (!summary) throw conversationNotFound();
      return {
        ...summary,
        items: (await conversations.items(id)).map(({ item }) => item),
        traces: (await conversations.turns(id)).map(({ trace }) => trace),
        feedback: await feedback.list(id),
      };
    },
  );

  route(
    { method: 'delete', path: '/api/conversations/:id', summary: 'Delete a conversation', access },
    async ({ params }) => {
      if (!(await conversations.delete(params.id))) throw conversationNotFound();
      await services.access.recheck();
    },
  );

  route(
    {
      method: 'put',
      path: '/api/conversations/:id/feedback/:item_id',
      summary: 'Rate or comment on a reply',
      access: 'visitor',
      body: feedbackBodySchema,
      maxBodyBytes: 32 * 1024,
      reply: feedbackSchema,
    },
    async ({ params, body, principal }) => {
      const record = await conversations.find({ id: params.id });
      if (!record || (principal.role === 'visitor' && record.owner !== principal.account))
        throw conversationNotFound();
      return feedback.put(params.id, params.item_id, body);
    },
  );

  route(
    {
      method: 'get',
      path: '/api/characters/:id/unmatched',
      summary: 'List the lines that matched no intent',
      access,
      query: unmatchedQuerySchema,
      reply: unmatchedListSchema,
    },
    async ({ params, query }) => ({ lines: await review.unmatched(params.id, query) }),
  );

  return app;
}
