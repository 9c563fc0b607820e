import { Hono } from 'hono';
import { TablereadError } from '../../runtime/errors.ts';
import type { Services } from '../../services.ts';
import { callerOf } from '../game-client/caller.ts';
import { plainErrors } from '../game-client/http.ts';
import { acceptSocket } from '../socket.ts';
import { admit, createSession, isCompanionRequest, signedCaller } from './admission.ts';
import { answerForm } from './one-off-chat.ts';
import { createPackets } from './packets.ts';
import { createCompanionSession } from './session.ts';

const DEFAULT_CHAT_CONCURRENCY = 32;
const MAX_KEY_LENGTH = 200;
const CLOSE_NO_KEY = 4000;

export function companionRoutes(services: Services): Hono {
  const app = new Hono().onError(plainErrors(services));
  const maxChats = Number(services.env.HTTP_CHAT_MAX_CONCURRENCY) || DEFAULT_CHAT_CONCURRENCY;
  let runningChats = 0;

  app.post('/create-session', async (c) =>
    c.json(await createSession(services, await signedCaller(c, services))),
  );

  app.get('/get_access_token', async (c) => {
    if (services.env.ALLOW_TEST_CLIENT !== 'true') {
      throw new TablereadError(
        'forbidden',
        'Unsigned sessions are off. For local tests, set ALLOW_TEST_CLIENT=true.',
        {
          status: 403,
        },
      );
    }
    c.header('cache-control', 'no-store');
    return c.json(await createSession(services, callerOf(c, { role: 'designer', account: 'test-client' })));
  });

  app.post('/chat', async (c) => {
    const caller = await signedCaller(c, services);
    if (runningChats >= maxChats) {
      throw new TablereadError('busy', `Busy: /chat runs ${maxChats} at a time. Try again shortly.`, {
        status: 429,
      });
    }
    runningChats++;
    try {
      return c.json({ response: await answerForm(c, services, caller) });
    } finally {
      runningChats--;
    }
  });

  app.get('/test-audio', (c) => c.redirect('/'));
  app.get('/test-image', (c) => c.redirect('/?show=image'));

  app.get('/ws', async (c, next) => {
    if (!isCompanionRequest(c)) return next();
    const caller = await admit(c, services);
    const sessionKey = c.req.query('key');
    const replyToSpeech = c.req.query('reply_to_speech') === 'true';
    return acceptSocket(c, services, async (socket) => {
      if (!sessionKey || sessionKey.length > MAX_KEY_LENGTH) {
        socket.close(CLOSE_NO_KEY, `The URL needs a session key, of up to ${MAX_KEY_LENGTH} characters.`);
        return { onFrame() {} };
      }
      return createCompanionSession(services, socket, { caller, sessionKey, replyToSpeech }).catch(
        (error) => {
          if (error instanceof TablereadError) createPackets(socket, services.clock).error(error);
          throw error;
        },
      );
    });
  });

  return app;
}
