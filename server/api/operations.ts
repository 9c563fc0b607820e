import type { Hono } from 'hono';
import { z } from 'zod';
import { VERSION } from '../runtime/version.ts';
import { retentionSchema, statusSchema } from '../schema/api.ts';
import type { Services } from '../services.ts';
import { publicOrigin, shareWarning } from './addresses.ts';
import { createRouter } from './route.ts';

export function operationRoutes(services: Services): Hono {
  const { app, route } = createRouter(services);
  const { store } = services;
  const retention = { path: '/api/settings/retention', access: 'admin', reply: retentionSchema } as const;

  route(
    {
      method: 'get',
      path: '/healthz',
      summary: '200 while the engines are warm and the database answers, and else 503',
      access: 'public',
      reply: z.object({ status: z.string() }),
    },
    async ({ c }) => {
      if (services.phase() !== 'ready') return c.json({ status: services.phase() }, 503);
      await store.meta.get('format_version');
      return { status: 'ok' };
    },
  );

  route(
    {
      method: 'get',
      path: '/metrics',
      summary: 'Prometheus metrics',
      access: 'designer',
      replyType: 'text/plain',
    },
    async ({ c }) =>
      c.text(await services.metrics.render(), 200, {
        'Content-Type': 'text/plain; version=0.0.4; charset=utf-8',
      }),
  );

  route(
    {
      method: 'get',
      path: '/api/status',
      summary: 'The state of this node',
      access: 'designer',
      reply: statusSchema,
    },
    async ({ c }) => {
      const origin = publicOrigin(c, services.env);
      const profile = await services.profiles.resolve({}).catch(() => undefined);
      return {
        version: VERSION,
        ready: services.phase() === 'ready',
        database: store.database.kind,
        scripted: !profile?.llm,
        conversations: { live: services.conversations.live.size, capacity: services.access.maxConversations },
        public_url: origin,
        share_warning: shareWarning(origin),
      };
    },
  );

  route({ ...retention, method: 'get', summary: 'How long conversations are kept' }, () =>
    store.retention.get(),
  );
  route(
    { ...retention, method: 'put', summary: 'Set how long conversations are kept', body: retentionSchema },
    async ({ body }) => {
      await store.retention.set(body);
      return body;
    },
  );

  return app;
}
