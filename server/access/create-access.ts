import type { Logger } from 'pino';
import type { Conversations } from '../conversation/conversation.ts';
import type { Clock } from '../runtime/clock.ts';
import { TablereadError } from '../runtime/errors.ts';
import type { Env } from '../runtime/settings.ts';
import type { Store } from '../store/store.ts';
import type { Access } from './access.ts';
import type { Accounts } from './accounts.ts';
import { createCapacity } from './capacity.ts';
import { accountOf, type Principal } from './principal.ts';
import { createRevocation } from './revocation.ts';
import { createSeats } from './seats.ts';
import { createTalk } from './talk.ts';
import { TOKEN_TTL_SECONDS } from './tokens.ts';

const MAX_CREDENTIAL_LENGTH = 16_384;

export interface AccessOptions {
  store: Store;
  accounts: Accounts;
  conversations: Conversations;
  env: Env;
  clock: Clock;
  log: Logger;
}

export function createAccess(options: AccessOptions): Access & { close(): Promise<void> } {
  const { users, keys, links, tokens } = options.accounts;

  /** The caller with the role that they have now, or why they are refused. */
  async function standingOf(principal: Principal): Promise<Principal | TablereadError> {
    if (principal.role === 'visitor') {
      return links.active(principal.shareId ?? '').then(
        () => principal,
        (error) => (error instanceof TablereadError && error.status < 500 ? error : Promise.reject(error)),
      );
    }
    const { kind, name } = accountOf(principal);
    if (kind !== 'user' && kind !== 'key') return principal;
    const now = kind === 'user' ? await users.principal(name) : (await keys.find(name))?.principal;
    if (now && now.generation === principal.generation) return { ...principal, role: now.role };
    return new TablereadError('credential_revoked', 'This sign-in or API key has been revoked.', {
      status: 401,
    });
  }

  async function refusalOf(principal: Principal): Promise<TablereadError | undefined> {
    const standing = await standingOf(principal);
    return standing instanceof TablereadError ? standing : undefined;
  }

  const capacity = createCapacity(options.env, options.clock);
  const revocation = createRevocation({ ...options, refusalOf });
  const seats = createSeats(options);

  return {
    maxConversations: capacity.maxConversations,
    async authenticate(credential) {
      if (!credential || credential.length > MAX_CREDENTIAL_LENGTH) return undefined;
      const bare = credential.trim().replace(/^(bearer|basic)\s+/i, '');
      // Base64 has no dots, and a token has two.
      if (!bare.includes('.')) return keys.verify(bare);
      const signed = await tokens.verify(bare);
      const standing = signed && (await standingOf(signed));
      return standing instanceof TablereadError ? undefined : standing;
    },
    issueToken: (principal) => tokens.sign(principal, TOKEN_TTL_SECONDS),
    issueTalkToken: (principal, { ttlSeconds, grant }) => tokens.sign({ ...principal, grant }, ttlSeconds),
    signingKey: keys.find,
    talk: createTalk({ ...options, capacity, revocation, seats, links, refusalOf }),
    onRevoked: (principal, end) => revocation.watch({ principal, end }),
    recheck: revocation.recheck,
    async close() {
      await revocation.close();
      await seats.close();
    },
  };
}
