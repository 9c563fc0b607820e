import { Hono } from 'hono';
import type { Services } from '../../services.ts';
import { isCompanionRequest } from '../companion/admission.ts';
import { callerOf, checkGameAccess } from '../game-client/caller.ts';
import { acceptSocket, afterApiToken } from '../socket.ts';
import { createChatSession } from './session.ts';

export function chatRoutes(services: Services): Hono {
  return new Hono().get('/ws', (c, next) => {
    if (c.req.query('protocol') === 'realtime' || isCompanionRequest(c)) return next();
    const start = afterApiToken(services, (socket, principal) =>
      createChatSession(services, socket, callerOf(c, checkGameAccess(principal))),
    );
    return acceptSocket(c, services, start);
  });
}
