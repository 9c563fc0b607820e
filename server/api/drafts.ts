import type { Hono } from 'hono';
import { z } from 'zod';
import { accountOf } from '../access/principal.ts';
import { checkCharacter } from '../character/check.ts';
import { validate } from '../runtime/request-body.ts';
import { draftReplySchema, idSchema, saveDraftReplySchema, saveDraftSchema } from '../schema/api.ts';
import type { Services } from '../services.ts';
import { MAX_CHARACTER_BYTES } from './characters.ts';
import { ifMatch } from './if-match.ts';
import { createRouter } from './route.ts';

export function draftRoutes(services: Services): Hono {
  const { app, route } = createRouter(services);
  const { characters, drafts } = services.store;
  const common = { path: '/api/characters/:id/draft', access: 'designer' } as const;

  route(
    { ...common, method: 'get', summary: "Get a character's draft", reply: draftReplySchema },
    async ({ params }) => {
      await characters.get(params.id);
      const draft = await drafts.get(params.id);
      return { draft: draft ? { ...draft, problems: checkCharacter(draft.character).problems } : null };
    },
  );

  route(
    {
      ...common,
      method: 'put',
      summary: 'Save an edit: as a version if it is valid, and else as the draft',
      body: saveDraftSchema,
      maxBodyBytes: MAX_CHARACTER_BYTES,
      reply: saveDraftReplySchema,
    },
    async ({ params, body, principal }) => {
      const { id } = validate(z.object({ id: idSchema }), params);
      const { character, problems } = checkCharacter(body.character);
      const options = {
        author: accountOf(principal).name,
        expected: { version: body.base_version, draftRevision: body.draft_revision },
      };
      if (character) {
        const version = await characters.save(id, character, { ...options, dropDraft: true });
        return { version, draft_revision: 0, problems };
      }
      return {
        version: body.base_version,
        draft_revision: await drafts.save(id, body.character, options),
        problems,
      };
    },
  );

  route({ ...common, method: 'delete', summary: "Discard a character's draft" }, ({ c, params }) =>
    drafts.discard(params.id, { draftRevision: ifMatch(c) }),
  );

  return app;
}
