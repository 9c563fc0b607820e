import { Hono } from 'hono';
import type { Services } from '../../services.ts';
import { acceptSocket } from '../socket.ts';
import { restRoutes } from './rest.ts';
import { createInteractSession } from './session.ts';

export function interactRoutes(services: Services): Hono {
  return new Hono()
    .route('/', restRoutes(services))
    .get('/interact', (c) =>
      acceptSocket(c, services, (socket) => createInteractSession(c, services, socket)),
    );
}
