import type { Clock } from '../runtime/clock.ts';
import { createVault, deriveKey, type Vault } from '../runtime/vault.ts';
import { type ApiKeys, createApiKeys } from './api-keys.ts';
import { loadRootKey, type RootKeyOptions } from './root-key.ts';
import { createShareLinks, type ShareLinks } from './share-links.ts';
import { createThrottle, type Throttle } from './throttle.ts';
import { createTokens, type Tokens } from './tokens.ts';
import { createUsers, type Users } from './users.ts';

/** Every kind of credential. It needs no engine, so commands use it too. */
export interface Accounts {
  users: Users;
  keys: ApiKeys;
  links: ShareLinks;
  tokens: Tokens;
  throttle: Throttle;
  vault: Vault;
}

export async function openAccounts(options: RootKeyOptions & { clock: Clock }): Promise<Accounts> {
  const rootKey = await loadRootKey(options);
  const vault = createVault(deriveKey(rootKey, 'vault'));
  const throttle = createThrottle(options.store.counters);
  return {
    vault,
    throttle,
    users: createUsers(options),
    keys: createApiKeys({ ...options, vault, rootKey }),
    links: createShareLinks({ ...options, rootKey, throttle }),
    tokens: createTokens(deriveKey(rootKey, 'tokens'), options.clock),
  };
}
