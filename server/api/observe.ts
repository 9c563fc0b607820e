import type { ErrorHandler, MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { routePath } from 'hono/route';
import { TablereadError, toPublicError } from '../runtime/errors.ts';
import type { Services } from '../services.ts';
import { CharacterConflict } from '../store/character-head.ts';
import { errorReply } from './error-reply.ts';

const QUIET_ROUTES = ['/healthz', '/metrics', '/*'];

/** Logs the route's pattern and never the address, whose query can hold a credential. */
export function observeRequests({ log, metrics }: Services): MiddlewareHandler {
  return async (c, next) => {
    const started = performance.now();
    await next();
    const ms = Math.round(performance.now() - started);
    const request = { method: c.req.method, route: routePath(c), status: c.res.status };
    metrics.observeRequest(request, ms);
    log[QUIET_ROUTES.includes(request.route) ? 'debug' : 'info']({ ...request, ms }, 'request');
  };
}

export function replyToErrors({ log }: Services): ErrorHandler {
  return (thrown, c) => {
    const error =
      thrown instanceof HTTPException
        ? new TablereadError('invalid_request', thrown.message, { status: thrown.status })
        : toPublicError(thrown);
    const isFault =
      error.status >= 500 &&
      !['busy', 'server_shutting_down'].includes(error.code) &&
      !c.req.raw.signal.aborted;
    if (isFault) log.error({ err: thrown, route: routePath(c) }, 'request failed');
    if (error.status === 429 || error.status === 503)
      c.header('Retry-After', error.code === 'too_many_attempts' ? '300' : '5');
    if (!(error instanceof CharacterConflict)) return errorReply(c, error);
    return errorReply(c, error, {
      current_version: error.current.version,
      current_draft_revision: error.current.draftRevision,
    });
  };
}
