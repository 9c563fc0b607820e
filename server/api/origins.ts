import type { Context, MiddlewareHandler } from 'hono';
import { TablereadError } from '../runtime/errors.ts';
import { type Env, originsSetting } from '../runtime/settings.ts';

/** Under /api, these belong to game clients and SDKs. The rest of /api is the studio's. */
const GAME_API = /^\/api\/(v1|auth|health|players|users\/me|teams|policies|openapi\.json)(\/|$)/;

function isStudioRoute(c: Context): boolean {
  if (c.req.path === '/ws') return c.req.query('protocol') === 'realtime';
  return c.req.path.startsWith('/api/') && !GAME_API.test(c.req.path);
}

/**
 * No route takes a cookie, so another site can never act as a signed-in user. Games in a browser are on other
 * origins by nature, and their routes are open unless TABLEREAD_GAME_ORIGINS narrows them. The studio's routes
 * take only the server's own origin and TABLEREAD_ALLOWED_ORIGINS.
 */
export function checkOrigin(env: Env): MiddlewareHandler {
  const trusted = ['TABLEREAD_PUBLIC_URL', 'TABLEREAD_ALLOWED_ORIGINS'].flatMap((name) =>
    originsSetting(env, name),
  );
  const games = originsSetting(env, 'TABLEREAD_GAME_ORIGINS');

  function isAllowed(c: Context, origin: string): boolean {
    const host = URL.canParse(origin) ? new URL(origin).host : null;
    const isOwn = host === c.req.header('host') || c.req.header('sec-fetch-site') === 'same-origin';
    if (isOwn || trusted.includes(origin)) return true;
    return !isStudioRoute(c) && (games.length === 0 || games.includes(origin));
  }

  return async (c, next) => {
    const origin = c.req.header('origin');
    if (origin === undefined) return next();
    if (!isAllowed(c, origin)) {
      const setting = isStudioRoute(c) ? 'TABLEREAD_ALLOWED_ORIGINS' : 'TABLEREAD_GAME_ORIGINS';
      const message = `Pages at ${origin.slice(0, 200)} may not use this route. Add that origin to ${setting}.`;
      throw new TablereadError('origin_not_allowed', message, { status: 403 });
    }

    const isPreflight = c.req.method === 'OPTIONS';
    if (isPreflight) {
      c.res = c.body(null, 204, {
        'Access-Control-Allow-Methods': 'GET, POST, PUT, PATCH, DELETE',
        'Access-Control-Allow-Headers': c.req.header('access-control-request-headers') ?? 'authorization',
        'Access-Control-Max-Age': '7200',
      });
    } else await next();
    c.header('Access-Control-Allow-Origin', games.length === 0 && !isStudioRoute(c) ? '*' : origin);
    c.header('Access-Control-Expose-Headers', 'Location, ETag, Retry-After');
    c.header('Vary', 'Origin', { append: true });
  };
}
