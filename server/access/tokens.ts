import { webcrypto } from 'node:crypto';
import { jwtVerify, SignJWT } from 'jose';
import type { Clock } from '../runtime/clock.ts';
import type { Principal } from './principal.ts';

export const TOKEN_TTL_SECONDS = 3600;

export interface Tokens {
  sign(principal: Principal, ttlSeconds: number): Promise<string>;
  /** Checks the signature and the expiry. The account may since have been revoked. */
  verify(token: string): Promise<Principal | undefined>;
}

export function createTokens(secret: Uint8Array, clock: Clock): Tokens {
  const algorithm = { name: 'HMAC', hash: 'SHA-256' };
  const key = webcrypto.subtle.importKey('raw', secret, algorithm, false, ['sign', 'verify']);
  return {
    async sign({ account, ...caller }, ttlSeconds) {
      const now = Math.floor(clock.now() / 1000);
      return new SignJWT({ caller })
        .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
        .setSubject(account)
        .setIssuedAt(now)
        .setExpirationTime(now + ttlSeconds)
        .sign(await key);
    },
    async verify(token) {
      try {
        const { payload } = await jwtVerify<{ sub: string; caller: Omit<Principal, 'account'> }>(
          token,
          await key,
          {
            algorithms: ['HS256'],
            currentDate: new Date(clock.now()),
          },
        );
        return { ...payload.caller, account: payload.sub };
      } catch {
        return undefined;
      }
    },
  };
}
