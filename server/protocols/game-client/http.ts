import type { ErrorHandler } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { toPublicError } from '../../runtime/errors.ts';
import type { Services } from '../../services.ts';

/** The interaction and companion clients read a failure as `{error: text}`. */
export function plainErrors(services: Services): ErrorHandler {
  return (thrown, c) => {
    const error = toPublicError(thrown);
    if (error !== thrown) services.log.error({ err: thrown, path: c.req.path }, 'request failed');
    return c.json({ error: error.message, code: error.code }, error.status as ContentfulStatusCode);
  };
}
