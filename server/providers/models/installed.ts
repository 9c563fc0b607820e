import { readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Layout } from './layout.ts';

export const MANIFEST_FILE = 'model.json';

/** Written last, and moved into place together with the files. */
export interface Manifest extends Layout {
  /** Tells a model from an earlier one of the same name. */
  install_id: string;
  /** Set for a model that stays where its owner keeps it. */
  root?: string;
  bytes?: number;
  sha256?: string;
  languages?: string[];
  context_tokens?: number;
  speakers?: number;
}

/** A manifest whose paths are absolute. */
export interface InstalledModel extends Manifest {
  name: string;
}

export function modelsFolder(dataDir: string): string {
  return resolve(dataDir, 'models');
}

export function locate(name: string, manifest: Manifest, folder: string): InstalledModel {
  const files = Object.entries(manifest.files).map(([role, path]) => [
    role,
    join(manifest.root ?? folder, path),
  ]);
  return { ...manifest, name, files: Object.fromEntries(files) };
}

export async function listInstalled(dataDir: string): Promise<InstalledModel[]> {
  const names = await readdir(modelsFolder(dataDir)).catch(() => []);
  const read = async (name: string): Promise<InstalledModel> => {
    const folder = join(modelsFolder(dataDir), name);
    return locate(name, JSON.parse(await readFile(join(folder, MANIFEST_FILE), 'utf8')), folder);
  };
  const results = await Promise.allSettled(names.filter((name) => !name.startsWith('.')).map(read));
  return results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
}
