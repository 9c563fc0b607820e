import type { Context } from 'hono';
import type { Principal } from '../../access/principal.ts';
import { TablereadError } from '../../runtime/errors.ts';
import { validate } from '../../runtime/request-body.ts';
import { nameSchema } from './frames.ts';

/** Who is connected, and whom they talk to when a message names nobody. */
export interface Caller {
  principal: Principal;
  defaultCharacterId: string | undefined;
}

/** These protocols show triggers and take prompts, so a demo link's token or a talk token does not open them. */
export function checkGameAccess(principal: Principal | undefined): Principal {
  if (!principal) {
    throw new TablereadError('unauthorized', 'The credential is missing, wrong, expired or revoked.', {
      status: 401,
    });
  }
  if (principal.role === 'visitor' || principal.grant) {
    throw new TablereadError('forbidden', 'This token is for the realtime protocol only.', { status: 403 });
  }
  return principal;
}

export function callerOf(c: Context, principal: Principal): Caller {
  const named = c.req.query('character');
  return {
    principal,
    defaultCharacterId: named ? validate(nameSchema, named) : principal.defaultCharacterId,
  };
}
