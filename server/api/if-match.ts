import type { Context } from 'hono';
import { TablereadError } from '../runtime/errors.ts';

/** The version that the caller last saw, bare or quoted as an ETag. */
export function ifMatch(c: Context): number | undefined {
  const header = c.req.header('if-match');
  if (header === undefined || header === '*') return undefined;
  const version = /^(?:W\/)?"?(\d{1,9})"?$/.exec(header)?.[1];
  if (version === undefined) throw new TablereadError('invalid_value', 'If-Match takes a version number.');
  return Number(version);
}
