import { z } from 'zod';

/** An id that a user chooses: a character's, a player's, a scene's. */
export const idSchema = z
  .string()
  .regex(
    /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]{0,99}$/u,
    'An id has 1 to 100 letters, digits, hyphens, underscores or dots, and starts with no hyphen or dot',
  );
