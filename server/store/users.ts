import { TablereadError } from '../runtime/errors.ts';
import type { Change, Database } from './database/database.ts';
import type { UsersTable } from './database/tables.ts';

export type UserRecord = UsersTable;

/** `update` and `delete` throw `user_not_found`, or `last_admin` when no admin would be left. */
export interface UserStore {
  get(username: string): Promise<UserRecord | undefined>;
  list(): Promise<UserRecord[]>;
  /** False when the name is taken. */
  add(user: UserRecord): Promise<boolean>;
  update(username: string, fields: Partial<UserRecord>): Promise<UserRecord>;
  delete(username: string): Promise<void>;
}

export function userNotFound(username: string): TablereadError {
  return new TablereadError('user_not_found', `There is no user "${username}".`, { status: 404 });
}

export function createUserStore({ read, write }: Database): UserStore {
  const alter = (username: string, action: (change: Change) => Promise<UserRecord | undefined>) =>
    write.transaction().execute(async (change) => {
      // Locks the admins, so that two cannot remove each other at once.
      const lockAdmins = change.updateTable('users').set({ role: 'admin' }).where('role', '=', 'admin');
      const before = await lockAdmins.executeTakeFirst();
      const user = await action(change);
      if (!user) throw userNotFound(username);
      if (before.numUpdatedRows > 0n && (await lockAdmins.executeTakeFirst()).numUpdatedRows === 0n) {
        throw new TablereadError('last_admin', `"${username}" is the only admin. Make another one first.`, {
          status: 409,
        });
      }
      return user;
    });

  return {
    get: (username) =>
      read.selectFrom('users').selectAll().where('username', '=', username).executeTakeFirst(),
    list: () => read.selectFrom('users').selectAll().orderBy('created_at').orderBy('username').execute(),
    async add(user) {
      const added = await write
        .insertInto('users')
        .values(user)
        .onConflict((conflict) => conflict.doNothing())
        .returning('username')
        .execute();
      return added.length > 0;
    },
    update: (username, fields) =>
      alter(username, (change) =>
        change
          .updateTable('users')
          .set({ ...fields, username })
          .where('username', '=', username)
          .returningAll()
          .executeTakeFirst(),
      ),
    async delete(username) {
      await alter(username, (change) =>
        change.deleteFrom('users').where('username', '=', username).returningAll().executeTakeFirst(),
      );
    },
  };
}
