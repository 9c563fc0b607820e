import { describe, expect, it } from 'vitest';
import { formatDateTime, signedHeader, verifySignature } from './signature.ts';

const NOW = Date.parse('2026-01-02T03:04:05Z');
const MINUTE = 60_000;
const scope = { host: 'localhost:3000' };
const principal = { role: 'designer', account: 'demo' };
const KNOWN_SIGNATURE = 'e1311b34bd57e61265658204c2f49e1c4665f92694e962838c2c12415fd98bc9';

function setUp() {
  const time = { now: NOW };
  const expiries = new Map();
  const live = (id) => expiries.get(id) > time.now;
  const services = {
    clock: { now: () => time.now },
    access: { signingKey: async (key) => key === 'demo-key' && { secret: 'demo-secret', principal } },
    store: {
      tickets: {
        has: async (_kind, id) => live(id),
        put: async (_kind, id, _value, ttlMs) => !live(id) && Boolean(expiries.set(id, time.now + ttlMs)),
      },
    },
  };
  return { time, verify: (value, scopes = [scope]) => verifySignature(services, value, scopes) };
}

function header({ secret = 'demo-secret', key = 'demo-key', at = NOW, signedFor = scope } = {}) {
  return signedHeader(secret, { key, dateTime: formatDateTime(at), nonce: '01234567890' }, signedFor);
}

describe('request signatures', () => {
  it('signs as the reference server does', () => {
    expect(header()).toBe(
      `IW1-HMAC-SHA256 ApiKey=demo-key,DateTime=20260102030405,Nonce=01234567890,Signature=${KNOWN_SIGNATURE}`,
    );
  });

  it('takes the pairs in any order, with spaces', async () => {
    const value = `IW1-HMAC-SHA256 Signature=${KNOWN_SIGNATURE} , Nonce=01234567890, DateTime=20260102030405,ApiKey=demo-key`;
    expect(await setUp().verify(value)).toBe(principal);
  });

  it('accepts any of the scopes it is given', async () => {
    const other = { host: 'engine.example', method: 'Other/Method' };
    expect(await setUp().verify(header({ signedFor: other }), [scope, other])).toBe(principal);
  });

  it.each([
    [undefined, 'Missing or invalid Authorization'],
    ['Bearer abc', 'Missing or invalid Authorization'],
    [header().replace(/Nonce=\d+,/, ''), 'Missing or invalid Authorization'],
    [header({ key: 'other' }), 'ApiKey mismatch'],
    [header({ at: NOW - 6 * MINUTE }), 'DateTime skew too large'],
    [header({ at: NOW + 6 * MINUTE }), 'DateTime skew too large'],
    [header().replace('20260102', '20269999'), 'DateTime skew too large'],
    [header({ secret: 'wrong' }), 'Signature mismatch'],
    [header({ signedFor: { host: 'localhost' } }), 'Signature mismatch'],
    [header().slice(0, -2), 'Signature mismatch'],
  ])('refuses %s', async (value, message) => {
    await expect(setUp().verify(value)).rejects.toMatchObject({ status: 401, message });
  });

  it('spends a nonce only on success, and once even in a race', async () => {
    const { verify } = setUp();
    await expect(verify(header({ secret: 'wrong' }))).rejects.toThrow('Signature mismatch');
    const results = await Promise.allSettled([verify(header()), verify(header())]);
    expect(results.map((result) => result.reason?.message)).toEqual([undefined, 'Nonce replayed']);
  });

  it('remembers the nonce of a header dated ahead for as long as that header is fresh', async () => {
    const { verify, time } = setUp();
    const ahead = header({ at: NOW + 4 * MINUTE });
    await verify(ahead);
    time.now += 9 * MINUTE;
    await expect(verify(ahead)).rejects.toThrow('Nonce replayed');
  });
});
