import { randomBytes } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { TablereadError } from '../runtime/errors.ts';
import type { Env } from '../runtime/settings.ts';
import { createVault, deriveKey, tryOpen } from '../runtime/vault.ts';
import type { Store } from '../store/store.ts';

// One random key, made at the first start, signs tokens and seals stored secrets. It is kept in the database,
// locked by TABLEREAD_SECRET or else, beside SQLite, by a file. Nodes on PostgreSQL share no file.

export const ROOT_KEY_NAME = 'root_key';
export const SECRET_FILE = 'secret.key';
const UNLOCKED = 'unlocked:';

export interface RootKeyOptions {
  store: Store;
  dataDir: string;
  env: Env;
}

const lockOf = (secret: string) => createVault(deriveKey(secret, 'root key'));
const newKey = (): string => randomBytes(32).toString('base64url');

export function lockRootKey(key: string, secret: string | undefined): string {
  return secret ? lockOf(secret).seal(key) : UNLOCKED + key;
}

/** The first is the one to lock with. */
async function knownSecrets({ store, dataDir, env }: RootKeyOptions): Promise<string[]> {
  const file = join(dataDir, SECRET_FILE);
  const readSecret = () =>
    readFile(file, 'utf8').then(
      (text) => text.trim(),
      () => undefined,
    );
  const isSqlite = store.database.kind === 'sqlite';
  if (isSqlite && !env.TABLEREAD_SECRET && !(await readSecret())) {
    await writeFile(file, `${newKey()}\n`, { mode: 0o600, flush: true });
  }
  const secrets = [env.TABLEREAD_SECRET, isSqlite ? await readSecret() : undefined, env.TABLEREAD_OLD_SECRET];
  return secrets.filter((secret): secret is string => Boolean(secret));
}

/** Throws `wrong_secret`. */
export function unlockRootKey(stored: string, secrets: (string | undefined)[]): string {
  if (stored.startsWith(UNLOCKED)) return stored.slice(UNLOCKED.length);
  for (const secret of secrets) {
    const key = secret && tryOpen(lockOf(secret), stored);
    if (key) return key;
  }
  throw new TablereadError(
    'wrong_secret',
    `This data was locked with another secret. Set TABLEREAD_SECRET to the one that it had, or put back its ${SECRET_FILE}. If that is lost, "tableread key reset" keeps all writing and drops only keys and links.`,
  );
}

/** Locks it anew when it was unlocked, or locked by an older secret. */
export async function loadRootKey(options: RootKeyOptions): Promise<string> {
  const { meta } = options.store;
  const secrets = await knownSecrets(options);
  const [current] = secrets;
  const stored =
    (await meta.get(ROOT_KEY_NAME)) ?? (await meta.init(ROOT_KEY_NAME, lockRootKey(newKey(), current)));
  const key = unlockRootKey(stored, secrets);
  if (current && !tryOpen(lockOf(current), stored)) await meta.set(ROOT_KEY_NAME, lockRootKey(key, current));
  return key;
}

/** Ends every sign-in, API key and demo link, and makes stored provider keys unreadable. */
export async function resetRootKey(options: RootKeyOptions): Promise<void> {
  const value = lockRootKey(newKey(), (await knownSecrets(options))[0]);
  await options.store.database.write.transaction().execute(async (change) => {
    await change.deleteFrom('api_keys').execute();
    await change
      .updateTable('shares')
      .set({ revoked_at: Date.now() })
      .where('revoked_at', 'is', null)
      .execute();
    await change.updateTable('meta').set({ value }).where('name', '=', ROOT_KEY_NAME).execute();
  });
}
