import type { Database } from './database/database.ts';
import type { ApiKeysTable } from './database/tables.ts';

export type KeyRecord = ApiKeysTable;

export interface KeyStore {
  get(id: string): Promise<KeyRecord | undefined>;
  list(): Promise<KeyRecord[]>;
  add(key: KeyRecord): Promise<void>;
  update(id: string, fields: Partial<KeyRecord>): Promise<KeyRecord | undefined>;
  delete(id: string): Promise<boolean>;
}

export function createKeyStore({ read, write }: Database): KeyStore {
  return {
    get: (id) => read.selectFrom('api_keys').selectAll().where('id', '=', id).executeTakeFirst(),
    list: () => read.selectFrom('api_keys').selectAll().orderBy('created_at').execute(),
    async add(key) {
      await write.insertInto('api_keys').values(key).execute();
    },
    update: (id, fields) =>
      write
        .updateTable('api_keys')
        .set({ ...fields, id })
        .where('id', '=', id)
        .returningAll()
        .executeTakeFirst(),
    async delete(id) {
      return (await write.deleteFrom('api_keys').where('id', '=', id).executeTakeFirst()).numDeletedRows > 0n;
    },
  };
}
