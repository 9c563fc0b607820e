import type { Hono } from 'hono';
import { plainLine } from '../character/text/words.ts';
import { embeddingsOf } from '../character/understanding/meaning/embeddings.ts';
import { groupLines } from '../character/understanding/meaning/group-lines.ts';
import { sum } from '../character/understanding/meaning/similarity.ts';
import { TablereadError } from '../runtime/errors.ts';
import {
  dismissalSchema,
  type Inbox,
  inboxQuerySchema,
  inboxSchema,
  type Wording,
} from '../schema/api/inbox.ts';
import { unmatchedListSchema, unmatchedQuerySchema } from '../schema/api.ts';
import type { Character } from '../schema/character/character.ts';
import { checkGoals } from '../schema/goals/check.ts';
import type { Services } from '../services.ts';
import { createRouter } from './route.ts';

/** Each costs an embedding, and is compared with all the others. */
const MAX_GROUPED_WORDINGS = 300;
const MAX_COMPARED_CHARACTERS = 200;

/** Leaves out the lines that have since been written into the character, from the inbox or anywhere else. */
function untaught(wordings: Wording[], { goals, examples }: Character): Wording[] {
  const intents = checkGoals(goals).draft?.intents ?? [];
  const phrases = new Set(intents.flatMap(({ training_phrases }) => training_phrases.map(plainLine)));
  const answered = new Set(
    examples.flatMap(({ player, also = [], when }) => (when ? [] : [player, ...also].map(plainLine))),
  );
  // Being a training phrase does not help a line that matched and still got a fallback.
  return wordings.filter(
    ({ text, intent }) =>
      !answered.has(plainLine(text)) && !(intent === null && phrases.has(plainLine(text))),
  );
}

export function inboxRoutes(services: Services): Hono {
  const { app, route } = createRouter(services);
  const { characters, inbox } = services.store;
  const path = '/api/characters/:id/inbox';
  const access = 'designer';

  async function vectorsOf(texts: string[], { profile }: Character): Promise<Float32Array[]> {
    try {
      const embeddings = embeddingsOf((await services.profiles.resolve({ profile })).embedder);
      return await embeddings.readablePhrases(texts);
    } catch (error) {
      services.log.warn({ err: error }, 'could not embed missed lines, so they are grouped by wording');
      return [];
    }
  }

  async function byMeaning(wordings: Wording[], character: Character): Promise<Inbox['groups']> {
    const texts = wordings.map(({ text }) => text.slice(0, MAX_COMPARED_CHARACTERS));
    const vectors = await vectorsOf(texts, character);
    return groupLines(texts.map((text, place) => ({ text, vector: vectors[place] ?? new Float32Array() })))
      .map((places) => places.map((place) => wordings[place] as Wording))
      .map((alike) => ({ count: sum(alike.map(({ count }) => count)), wordings: alike }))
      .sort((a, b) => b.count - a.count);
  }

  route(
    {
      method: 'get',
      path,
      summary: 'List the lines that got a fallback, grouped by meaning, and the feedback',
      access,
      query: inboxQuerySchema,
      reply: inboxSchema,
    },
    async ({ params, query }) => {
      const { limit, search = '' } = query;
      const { character } = await characters.get(params.id);
      const wordings = untaught(await inbox.wordings(params.id, query), character).filter(({ text }) =>
        text.toLowerCase().includes(search.toLowerCase()),
      );
      const groups = await byMeaning(wordings.slice(0, MAX_GROUPED_WORDINGS), character);
      const feedback = await inbox.feedback(params.id, { ...query, limit: limit + 1 });
      return {
        groups: groups.slice(0, limit),
        feedback: feedback.slice(0, limit),
        more: {
          groups: groups.length > limit || wordings.length > MAX_GROUPED_WORDINGS,
          feedback: feedback.length > limit,
        },
      };
    },
  );

  route(
    {
      method: 'patch',
      path,
      summary: 'Dismiss lines and feedback, or bring them back',
      access,
      body: dismissalSchema,
    },
    ({ params, body }) => inbox.dismiss(params.id, body),
  );

  route(
    {
      method: 'get',
      path: '/api/characters/:id/unmatched',
      summary: 'List the lines that got a fallback, or went to the language model with no intent',
      access,
      query: unmatchedQuerySchema,
      reply: unmatchedListSchema,
    },
    async ({ params, query }) => {
      // A deleted character's conversations stay, and so do their lines.
      const stored = await characters.get(params.id).catch((error: unknown) => {
        if (!(error instanceof TablereadError && error.code === 'character_not_found')) throw error;
      });
      const all = await inbox.wordings(params.id, { ...query, generated: true });
      const waiting = stored ? untaught(all, stored.character) : all;
      return { lines: waiting.slice(0, query.limit).map(({ ids: _, intent: __, ...line }) => line) };
    },
  );

  return app;
}
