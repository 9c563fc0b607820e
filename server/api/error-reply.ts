import type { Context } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { TablereadError } from '../runtime/errors.ts';
import type { ErrorReply } from '../schema/api.ts';

/** The API's one shape for errors. A handler can simply throw; call this to add fields. */
export function errorReply(c: Context, error: TablereadError, more: Partial<ErrorReply> = {}): Response {
  const { code, message, param, status } = error;
  if (status === 401) c.header('WWW-Authenticate', 'Bearer');
  const body: ErrorReply = { error: { code, message, param }, detail: message, ...more };
  return c.json(body, status as ContentfulStatusCode);
}
