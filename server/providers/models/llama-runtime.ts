import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { TablereadError } from '../../runtime/errors.ts';

const VERSION = '3.21.1';
const INSTALL_TIMEOUT_MS = 15 * 60_000;

/** The prebuilt binary of each platform. The CUDA and Vulkan ones weigh about 600 MB, and are left out. */
const BINARIES: Record<string, string> = {
  'linux-x64': 'linux-x64',
  'linux-arm64': 'linux-arm64',
  'darwin-arm64': 'mac-arm64-metal',
  'darwin-x64': 'mac-x64',
  'win32-x64': 'win-x64',
  'win32-arm64': 'win-arm64',
};

const NPM_INSTALL =
  'install --prefix . --ignore-scripts --omit=optional --omit=peer --no-audit --no-fund --no-update-notifier --fetch-retries=1 --fetch-retry-mintimeout=1000';

export function llamaRuntimeFolder(dataDir: string): string {
  return resolve(dataDir, 'runtimes', `node-llama-cpp-${VERSION}`);
}

/** Installs node-llama-cpp with npm, unless it is there. No install script runs, so nothing else is fetched or built. */
export async function installLlamaRuntime(dataDir: string, signal?: AbortSignal): Promise<void> {
  const folder = llamaRuntimeFolder(dataDir);
  if (existsSync(folder)) return;
  const platform = `${process.platform}-${process.arch}`;
  const binary = BINARIES[platform];
  if (!binary)
    throw failure(`llama.cpp has no prebuilt binary for ${platform}. Use Ollama or LM Studio instead.`);

  await mkdir(dirname(folder), { recursive: true });
  const staging = await mkdtemp(`${folder}.installing-`);
  try {
    const dependencies = { 'node-llama-cpp': VERSION, [`@node-llama-cpp/${binary}`]: VERSION };
    await writeFile(join(staging, 'package.json'), JSON.stringify({ private: true, dependencies }));
    // On Windows, npm is a batch file, which only a shell can run.
    const options = {
      cwd: staging,
      signal,
      timeout: INSTALL_TIMEOUT_MS,
      shell: process.platform === 'win32',
    };
    await promisify(execFile)('npm', NPM_INSTALL.split(' '), options).catch((error) => {
      signal?.throwIfAborted();
      if (error.code === 'ENOENT') throw failure('Installing llama.cpp needs npm, which is not on the PATH.');
      const code = /npm (?:error|ERR!) code (\w+)/.exec(error.stderr)?.[1] ?? 'it did not finish';
      throw failure(`npm could not install llama.cpp (${code}). Is this machine online?`);
    });
    await rename(staging, folder).catch((error) => {
      // Another process may have finished the same install first.
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

function failure(message: string): TablereadError {
  return new TablereadError('runtime_install_failed', message, { status: 502 });
}
