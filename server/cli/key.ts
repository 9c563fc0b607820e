import { resetRootKey } from '../access/root-key.ts';
import { validate } from '../runtime/request-body.ts';
import { type AccountRole, createKeySchema } from '../schema/api.ts';
import { type DataOptions, printTable, withAccounts, withStore } from './data.ts';

export function listKeys(options: DataOptions): Promise<void> {
  return withAccounts(options, async ({ keys }) => {
    const rows = (await keys.list()).map((key) => [
      key.id,
      key.role,
      key.default_character_id ?? '',
      key.label,
    ]);
    printTable([['ID', 'ROLE', 'CHARACTER', 'LABEL'], ...rows]);
  });
}

/** Only the key goes to standard output, so that a script can capture it. */
export function addKey(
  label: string,
  options: DataOptions & { role: AccountRole; character?: string },
): Promise<void> {
  const fields = validate(createKeySchema, {
    label,
    role: options.role,
    default_character_id: options.character,
  });
  return withAccounts({ ...options, create: true }, async ({ keys }) => {
    const key = await keys.add(fields);
    console.log(key.api_key);
    console.error(`That is the key ${key.id}, as base64 of id:secret. It is not shown again.`);
  });
}

export async function revokeKey(id: string, options: DataOptions): Promise<void> {
  await withAccounts(options, ({ keys }) => keys.remove(id));
  console.log(`Revoked ${id}.`);
}

export async function resetKeys(options: DataOptions): Promise<void> {
  await withStore(options, resetRootKey);
  console.log(
    'The server has a new secret. Restart it, make new API keys and links, and enter provider keys again.',
  );
}
