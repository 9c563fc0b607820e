import { z } from 'zod';

export { idSchema } from './id.ts';

/**
 * GET and PUT /api/world/{players,scenes,knowledge}/:id, where T is Player, Scene or Knowledge. It may be PUT
 * back as it is. A PUT with `If-Match: <revision>` (0 for "must not exist") gets 409 when that is not the latest.
 * POST /api/world/{players,scenes,knowledge} stores one under the next free number. DELETE removes one.
 */
export type WorldDocument<T> = T & { id: string; revision: number; updated_at: string };

/** GET /api/world/{players,scenes,knowledge} */
export interface WorldList<T> {
  documents: WorldDocument<T>[];
}

export const worldStampSchema = z.object({ id: z.string(), revision: z.number(), updated_at: z.string() });
