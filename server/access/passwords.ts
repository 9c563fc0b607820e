import { randomBytes, scrypt } from 'node:crypto';
import { sameSecret } from '../runtime/digest.ts';

/** 32 MB and about a tenth of a second. A hash records its cost, so this can be raised. */
const COST = 2 ** 15;

function stretch(password: string, salt: string, cost: number): Promise<string> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, { N: cost, r: 8, maxmem: 256 * 8 * cost }, (error, key) =>
      error ? reject(error) : resolve(key.toString('base64url')),
    );
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return ['scrypt', COST, salt, await stretch(password, salt, COST)].join('$');
}

/** Takes as long without a hash, so that timing does not tell which users exist. */
export async function verifyPassword(password: string, hash: string | null | undefined): Promise<boolean> {
  const [, cost = COST, salt = '', expected = ''] = hash?.split('$') ?? [];
  return sameSecret(await stretch(password, salt, Number(cost)), expected);
}
