import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { countSetting, type Env, invalidSetting } from '../../runtime/settings.ts';
import type { Database } from './database.ts';
import { migrate } from './migrations.ts';

export const DATABASE_FILE = 'tableread.db';

export interface DatabaseOptions {
  dataDir: string;
  env: Env;
}

async function connect({ dataDir, env }: DatabaseOptions): Promise<Database> {
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  if (!env.DATABASE_URL) {
    const { openSqlite } = await import('./sqlite.ts');
    return openSqlite(
      join(dataDir, DATABASE_FILE),
      (countSetting(env, 'TABLEREAD_MAX_DATABASE_MB') ?? 0) * 1024 * 1024,
    );
  }
  if (!/^postgres(ql)?:\/\//.test(env.DATABASE_URL)) {
    throw invalidSetting('DATABASE_URL must start with postgres://. Unset it to use SQLite.');
  }
  const { openPostgres } = await import('./postgres.ts');
  return openPostgres(env.DATABASE_URL);
}

/** PostgreSQL when DATABASE_URL is set, and else a SQLite file in the data folder; in the current format. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  const database = await connect(options);
  try {
    await database.write.transaction().execute((change) => migrate(change, database.kind));
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}
