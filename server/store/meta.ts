import type { Database } from './database/database.ts';

/** Facts about the database itself. */
export interface MetaStore {
  get(name: string): Promise<string | undefined>;
  set(name: string, value: string): Promise<void>;
  /** Stores the value unless there is one, and returns the one that stands. */
  init(name: string, value: string): Promise<string>;
}

export function createMetaStore({ read, write }: Database): MetaStore {
  async function get(name: string): Promise<string | undefined> {
    return (await read.selectFrom('meta').select('value').where('name', '=', name).executeTakeFirst())?.value;
  }
  const insert = (name: string, value: string) => write.insertInto('meta').values({ name, value });

  return {
    get,
    async set(name, value) {
      await insert(name, value)
        .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
        .execute();
    },
    async init(name, value) {
      await insert(name, value)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
      return (await get(name)) ?? value;
    },
  };
}
