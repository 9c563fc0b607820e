import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Clock } from '../runtime/clock.ts';
import { TablereadError } from '../runtime/errors.ts';
import type { TicketStore } from '../store/tickets.ts';
import type { Access } from './access.ts';
import type { Principal } from './principal.ts';

const SCHEME = 'IW1-HMAC-SHA256';
const SESSION_TOKEN_METHOD = 'ai.inworld.engine.v1.SessionTokens/GenerateSessionToken';
const NONCE_TICKET = 'signature_nonce';
const MAX_SKEW_MS = 5 * 60_000;
const MAX_HEADER_LENGTH = 1024;

/** What a signature is made for. The request's path and body are not signed. */
export interface SignatureScope {
  /** The `Host` header, port included. */
  host: string;
  /** Defaults to the method that creates a session. */
  method?: string;
}

interface SignedFields {
  key: string;
  /** UTC, as YYYYMMDDHHmmss. */
  dateTime: string;
  nonce: string;
}

export function isSigned(authorization: string | undefined): boolean {
  return authorization?.startsWith(`${SCHEME} `) ?? false;
}

/** The `Authorization` header that a client sends. */
export function signedHeader(secret: string, fields: SignedFields, scope: SignatureScope): string {
  const { key, dateTime, nonce } = fields;
  const signature = sign(secret, fields, scope).toString('hex');
  return `${SCHEME} ApiKey=${key},DateTime=${dateTime},Nonce=${nonce},Signature=${signature}`;
}

export function formatDateTime(epochMs: number): string {
  return new Date(epochMs).toISOString().replace(/\D/g, '').slice(0, 14);
}

/**
 * Accepts a header signed for any of `scopes`, once. Otherwise it throws a 401,
 * in the words that existing clients know.
 */
export async function verifySignature(
  services: { access: Pick<Access, 'signingKey'>; store: { tickets: TicketStore }; clock: Clock },
  authorization: string | undefined,
  scopes: readonly SignatureScope[],
): Promise<Principal> {
  const { access, store, clock } = services;
  const header = parseHeader(authorization);
  if (!header) throw refusal('Missing or invalid Authorization');

  const signer = await access.signingKey(header.key);
  if (!signer) throw refusal('ApiKey mismatch');

  const aheadMs = parseDateTime(header.dateTime) - clock.now();
  if (!(Math.abs(aheadMs) <= MAX_SKEW_MS)) throw refusal('DateTime skew too large');

  const nonceId = `${header.key}:${header.nonce}`;
  if (await store.tickets.has(NONCE_TICKET, nonceId)) throw refusal('Nonce replayed');

  const given = Buffer.from(header.signature, 'hex');
  const matches = (scope: SignatureScope): boolean => {
    const expected = sign(signer.secret, header, scope);
    return given.length === expected.length && timingSafeEqual(given, expected);
  };
  if (!scopes.some(matches)) throw refusal('Signature mismatch');

  // A header dated ahead stays fresh for longer, and its nonce must outlive it.
  const ttlMs = MAX_SKEW_MS + Math.max(0, aheadMs) + 1000;
  if (!(await store.tickets.put(NONCE_TICKET, nonceId, true, ttlMs))) throw refusal('Nonce replayed');
  return signer.principal;
}

function sign(secret: string, { dateTime, nonce }: SignedFields, scope: SignatureScope): Buffer {
  const parts = [dateTime, scope.host, scope.method ?? SESSION_TOKEN_METHOD, nonce, 'iw1_request'];
  return parts.reduce<Buffer>(
    (key, part) => createHmac('sha256', key).update(part).digest(),
    Buffer.from(`IW1${secret}`),
  );
}

function parseHeader(header: string | undefined): (SignedFields & { signature: string }) | undefined {
  if (!header || !isSigned(header) || header.length > MAX_HEADER_LENGTH) return undefined;
  const pairs = header.slice(SCHEME.length).split(',');
  const fields = new Map(
    pairs.map((pair) => /^(\w+)=([!-~]+)$/.exec(pair.trim())).map((m) => [m?.[1], m?.[2]]),
  );
  const [key, dateTime, nonce, signature] = ['ApiKey', 'DateTime', 'Nonce', 'Signature'].map((name) =>
    fields.get(name),
  );
  return key && dateTime && nonce && signature ? { key, dateTime, nonce, signature } : undefined;
}

/** NaN when it is no date. */
function parseDateTime(text: string): number {
  const pattern = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/;
  return pattern.test(text) ? Date.parse(text.replace(pattern, '$1-$2-$3T$4:$5:$6Z')) : Number.NaN;
}

function refusal(message: string): TablereadError {
  return new TablereadError('invalid_signature', message, { status: 401 });
}
