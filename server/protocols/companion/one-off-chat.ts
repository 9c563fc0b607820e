import type { Context } from 'hono';
import { z } from 'zod';
import { TablereadError } from '../../runtime/errors.ts';
import { readBody, validate } from '../../runtime/request-body.ts';
import type { Services } from '../../services.ts';
import type { Caller } from '../game-client/caller.ts';
import { lineSchema, throwIfFailed } from '../game-client/frames.ts';
import { imageDataUrl, MAX_IMAGE_BYTES } from './image.ts';

const MAX_FORM_BYTES = MAX_IMAGE_BYTES + 256 * 1024;

/** Answers one prompt, with or without an image, in a conversation of its own. */
export async function answerForm(c: Context, services: Services, caller: Caller): Promise<string> {
  const form = await readForm(c);
  const prompt = form?.get('prompt');
  if (typeof prompt !== 'string' || !prompt.trim())
    throw new TablereadError('invalid_value', 'Missing prompt');
  const { prompt: text } = validate(z.object({ prompt: lineSchema }), { prompt });
  const image = form?.get('image');
  if (typeof image === 'string' && image)
    throw new TablereadError('invalid_value', 'Send the image as a file');
  const images =
    image instanceof Blob && image.size > 0
      ? [imageDataUrl(Buffer.from(await image.arrayBuffer()))]
      : undefined;

  const conversation = await services.access.talk(caller.principal, {
    protocol: 'companion',
    characterId: caller.defaultCharacterId,
    settings: { audioOutput: false, turnDetection: null },
  });
  try {
    const turn = await conversation.say({ text, images });
    c.req.raw.signal.addEventListener('abort', () => turn.cancel('client_cancelled'));
    const trace = await turn.done;
    throwIfFailed(trace);
    return trace.reply;
  } finally {
    await conversation.close();
  }
}

/** Undefined when the body is no form. */
async function readForm(c: Context): Promise<FormData | undefined> {
  const body = Uint8Array.from(await readBody(c, MAX_FORM_BYTES));
  const headers = { 'content-type': c.req.header('content-type') ?? '' };
  return new Response(body, { headers }).formData().catch(() => undefined);
}
