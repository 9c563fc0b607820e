import type { Hono } from 'hono';
import {
  apiKeyListSchema,
  apiKeySchema,
  createKeySchema,
  createUserSchema,
  newApiKeySchema,
  updateKeySchema,
  updateUserSchema,
  userListSchema,
  userSchema,
} from '../schema/api.ts';
import type { Services } from '../services.ts';
import { createRouter } from './route.ts';

export function accountRoutes(services: Services): Hono {
  const { app, route } = createRouter(services);
  const { users, keys } = services.accounts;
  const access = 'admin';

  route(
    { method: 'get', path: '/api/users', summary: 'List users', access, reply: userListSchema },
    async () => ({ users: await users.list() }),
  );
  route(
    {
      method: 'post',
      path: '/api/users',
      summary: 'Add a user',
      access,
      body: createUserSchema,
      reply: userSchema,
    },
    ({ body }) => users.add(body),
  );
  route(
    {
      method: 'patch',
      path: '/api/users/:username',
      summary: "Change a user's role or password",
      access,
      body: updateUserSchema,
      reply: userSchema,
    },
    async ({ params, body }) => {
      const user = await users.update(params.username, body);
      await services.access.recheck();
      return user;
    },
  );
  route(
    { method: 'delete', path: '/api/users/:username', summary: 'Remove a user', access },
    async ({ params }) => {
      await users.remove(params.username);
      await services.access.recheck();
    },
  );

  route(
    { method: 'get', path: '/api/keys', summary: 'List API keys', access, reply: apiKeyListSchema },
    async () => ({ keys: await keys.list() }),
  );
  route(
    {
      method: 'post',
      path: '/api/keys',
      summary: 'Make an API key',
      access,
      body: createKeySchema,
      reply: newApiKeySchema,
    },
    ({ body }) => keys.add(body),
  );
  route(
    {
      method: 'patch',
      path: '/api/keys/:id',
      summary: 'Change an API key',
      access,
      body: updateKeySchema,
      reply: apiKeySchema,
    },
    ({ params, body }) => keys.update(params.id, body),
  );
  route(
    { method: 'delete', path: '/api/keys/:id', summary: 'Revoke an API key', access },
    async ({ params }) => {
      await keys.remove(params.id);
      await services.access.recheck();
    },
  );

  return app;
}
