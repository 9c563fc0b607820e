import { randomBytes } from 'node:crypto';
import type { Clock } from '../runtime/clock.ts';
import { TablereadError } from '../runtime/errors.ts';
import { newId } from '../runtime/ids.ts';
import type { Env } from '../runtime/settings.ts';
import type { AccountRole, User } from '../schema/api.ts';
import type { Store } from '../store/store.ts';
import { type UserRecord, userNotFound } from '../store/users.ts';
import { hashPassword, verifyPassword } from './passwords.ts';
import type { Principal } from './principal.ts';

const ADMIN = 'admin';
const SIGN_IN_TICKET = 'sign_in';
const SIGN_IN_TTL_MS = 24 * 3_600_000;

export interface Users {
  list(): Promise<User[]>;
  add(user: { username: string; role: AccountRole; password?: string }): Promise<User>;
  /** A new password ends the user's sign-ins. */
  update(username: string, change: { role?: AccountRole; password?: string }): Promise<User>;
  remove(username: string): Promise<void>;
  principal(username: string): Promise<Principal | undefined>;
  logIn(username: string, password: string): Promise<Principal | undefined>;
  /** For the link `/#signin=<secret>`, which works once, for a day, and not after a change of password. */
  createSignInSecret(username: string): Promise<string>;
  signIn(secret: string): Promise<Principal | undefined>;
  /** Makes sure that there is an admin. Returns an admin's name while none of them has a password. */
  ensureAdmin(): Promise<string | undefined>;
}

function toUser({ username, role, password_hash, created_at }: UserRecord): User {
  return {
    username,
    role,
    has_password: password_hash !== null,
    created_at: new Date(created_at).toISOString(),
  };
}

function toPrincipal({ username, role, generation }: UserRecord): Principal {
  return { role, account: `user:${username}`, generation };
}

export function createUsers({ store, env, clock }: { store: Store; env: Env; clock: Clock }): Users {
  const adminPassword = env.TABLEREAD_ADMIN_PASSWORD || undefined;

  const passwordFields = async (password: string | undefined) => ({
    password_hash: password === undefined ? null : await hashPassword(password),
    generation: newId('gen'),
  });
  const insert = async (username: string, role: AccountRole, password?: string) => {
    const user = { username, role, created_at: clock.now(), ...(await passwordFields(password)) };
    return (await store.users.add(user)) ? user : undefined;
  };

  function refuseIfConfigured(username: string): void {
    if (username !== ADMIN || !adminPassword) return;
    const message = 'The user "admin" is set by TABLEREAD_ADMIN_PASSWORD. Change or unset that, and restart.';
    throw new TablereadError('set_by_environment', message, { status: 409 });
  }

  async function applyAdminPassword(password: string): Promise<void> {
    if (!(await store.users.get(ADMIN)) && (await insert(ADMIN, 'admin', password))) return;
    const user = await store.users.get(ADMIN);
    if (user?.role === 'admin' && (await verifyPassword(password, user.password_hash))) return;
    await store.users.update(ADMIN, { role: 'admin', ...(await passwordFields(password)) });
  }

  return {
    list: async () => (await store.users.list()).map(toUser),
    async add({ username, role, password }) {
      const user = await insert(username, role, password);
      if (user) return toUser(user);
      throw new TablereadError('conflict', `There is already a user "${username}".`, { status: 409 });
    },
    async update(username, { role, password }) {
      refuseIfConfigured(username);
      const fields = password === undefined ? {} : await passwordFields(password);
      return toUser(await store.users.update(username, { role, ...fields }));
    },
    async remove(username) {
      refuseIfConfigured(username);
      await store.users.delete(username);
    },
    async principal(username) {
      const user = await store.users.get(username);
      return user && toPrincipal(user);
    },
    async logIn(username, password) {
      const user = await store.users.get(username);
      return (await verifyPassword(password, user?.password_hash)) && user ? toPrincipal(user) : undefined;
    },
    async createSignInSecret(username) {
      const user = await store.users.get(username);
      if (!user) throw userNotFound(username);
      const secret = randomBytes(24).toString('base64url');
      await store.tickets.put(
        SIGN_IN_TICKET,
        secret,
        { username, generation: user.generation },
        SIGN_IN_TTL_MS,
      );
      return secret;
    },
    async signIn(secret) {
      const ticket = await store.tickets.take<{ username: string; generation: string }>(
        SIGN_IN_TICKET,
        secret,
      );
      const user = ticket && (await store.users.get(ticket.username));
      return user && user.generation === ticket.generation ? toPrincipal(user) : undefined;
    },
    async ensureAdmin() {
      if (adminPassword) await applyAdminPassword(adminPassword);
      const admins = (await store.users.list()).filter(({ role }) => role === 'admin');
      if (admins.length > 0)
        return admins.some((user) => user.password_hash) ? undefined : admins[0]?.username;
      if (!(await insert(ADMIN, 'admin'))) await store.users.update(ADMIN, { role: 'admin' });
      return ADMIN;
    },
  };
}
