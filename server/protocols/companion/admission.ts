import { randomUUID } from 'node:crypto';
import type { Context } from 'hono';
import { isSigned, verifySignature } from '../../access/signature.ts';
import { TablereadError } from '../../runtime/errors.ts';
import type { Services } from '../../services.ts';
import { type Caller, callerOf } from '../game-client/caller.ts';

const TICKET_KIND = 'companion_session';
const TOKEN_TTL_MS = 5 * 60_000;
const UUID = /^[\da-f-]{36}$/;

/** Chat and realtime share the path `/ws`. */
export function isCompanionRequest(c: Context): boolean {
  if (c.req.query('protocol') === 'realtime') return false;
  const hasQuery = ['key', 'wsToken', 'auth'].some((name) => c.req.query(name) !== undefined);
  return hasQuery || isSigned(c.req.header('authorization'));
}

export async function signedCaller(c: Context, services: Services): Promise<Caller> {
  const header = c.req.header('authorization');
  const signature = isSigned(header) ? header : c.req.query('auth');
  const host = c.req.header('host') ?? new URL(c.req.url).host;
  return callerOf(c, await verifySignature(services, signature, [{ host }]));
}

export async function createSession(
  services: Services,
  caller: Caller,
): Promise<{ sessionKey: string; wsToken: string }> {
  const session = { sessionKey: randomUUID(), wsToken: randomUUID() };
  await services.store.tickets.put(
    TICKET_KIND,
    `${session.sessionKey}:${session.wsToken}`,
    caller,
    TOKEN_TTL_MS,
  );
  return session;
}

/** Spends the single-use token, or else checks the signature. Throws 401. */
export async function admit(c: Context, services: Services): Promise<Caller> {
  const { key = '', wsToken, auth } = c.req.query();
  if (UUID.test(key) && UUID.test(wsToken ?? '')) {
    const caller = await services.store.tickets.take<Caller>(TICKET_KIND, `${key}:${wsToken}`);
    if (caller) return c.req.query('character') ? callerOf(c, caller.principal) : caller;
  }
  if (wsToken === undefined || auth || isSigned(c.req.header('authorization')))
    return signedCaller(c, services);
  throw new TablereadError('unauthorized', 'wsToken is wrong, expired, already used, or for another key', {
    status: 401,
  });
}
