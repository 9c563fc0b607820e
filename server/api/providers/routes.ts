import { Hono } from 'hono';
import type { Services } from '../../services.ts';
import { connectionRoutes } from './connections.ts';
import { localModelRoutes } from './local-models.ts';
import { profileRoutes } from './profiles.ts';

export function providerRoutes(services: Services): Hono {
  return new Hono()
    .route('/', connectionRoutes(services))
    .route('/', profileRoutes(services))
    .route('/', localModelRoutes(services));
}
