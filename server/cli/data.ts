import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Accounts, openAccounts } from '../access/accounts.ts';
import type { RootKeyOptions } from '../access/root-key.ts';
import { type Clock, systemClock } from '../runtime/clock.ts';
import { TablereadError } from '../runtime/errors.ts';
import { DATABASE_FILE } from '../store/database/open.ts';
import { openStore } from '../store/store.ts';

export interface DataOptions {
  data: string;
  /** Lets a command start a database. The others refuse a folder that has none, which is usually a slip. */
  create?: boolean;
}

export async function withStore(
  { data, create }: DataOptions,
  action: (opened: RootKeyOptions & { clock: Clock }) => Promise<void>,
): Promise<void> {
  const options = { dataDir: resolve(data), env: process.env, clock: systemClock };
  if (!create && !options.env.DATABASE_URL && !existsSync(join(options.dataDir, DATABASE_FILE))) {
    throw new TablereadError(
      'no_data',
      `There is no Tableread data in ${options.dataDir}. Name its folder with --data.`,
    );
  }
  const store = await openStore(options);
  try {
    await action({ ...options, store });
  } finally {
    await store.close();
  }
}

export function withAccounts(
  options: DataOptions,
  action: (accounts: Accounts) => Promise<void>,
): Promise<void> {
  return withStore(options, async (opened) => action(await openAccounts(opened)));
}

export function printTable(rows: string[][]): void {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  for (const row of rows)
    console.log(
      row
        .map((cell, column) => cell.padEnd(width(column)))
        .join('  ')
        .trimEnd(),
    );
}
