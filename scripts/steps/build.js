import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { ROOT, step, tool } from './run.js';

const DIST = join(ROOT, 'dist');
const STAMPS = join(DIST, 'stamps');
const TEST_CODE = /\.test\.tsx?$|^server[\\/]testing[\\/]/;

/** @type {{ name: string, inputs: string[], output: string, make(): Promise<void> }[]} */
const PARTS = [
  {
    name: 'server',
    inputs: ['server', 'e2e/fixture', 'tsconfig.base.json', 'tsconfig.json', 'tsconfig.build.json'],
    output: 'server/cli/main.js',
    async make() {
      for (const folder of ['server', 'e2e']) rmSync(join(DIST, folder), { recursive: true, force: true });
      await step('Building the server', [...tool('typescript', 'tsc'), '-p', 'tsconfig.build.json']);
      chmodSync(join(DIST, this.output), 0o755);
    },
  },
  {
    name: 'models',
    inputs: ['scripts/build-models.ts', 'scripts/models', 'server/providers/built-in/model-files.ts'],
    output: 'models',
    make: () => step('Preparing the models', [...tool('tsx'), 'scripts/build-models.ts']),
  },
  {
    name: 'web',
    inputs: ['web', 'server/schema', 'server/audio', 'vite.config.ts'],
    output: 'web/index.html',
    async make() {
      await step('Building the page', [...tool('vite'), 'build', '--logLevel', 'warn'], {
        env: { NODE_ENV: 'production' },
      });
      await compressAssets();
    },
  },
];

/** @param {string} path */
function filesAt(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  const paths = readdirSync(path, { recursive: true, encoding: 'utf8' }).map((file) => join(path, file));
  return paths.filter((file) => statSync(file).isFile()).sort();
}

/** Once, here, so that the server spends no time on it. */
async function compressAssets() {
  const files = filesAt(join(DIST, 'web', 'assets')).filter((file) =>
    /\.(m?js|css|wasm|svg|ttf)$/.test(file),
  );
  await Promise.all(
    files.map(async (file) => writeFile(`${file}.gz`, await promisify(gzip)(readFileSync(file)))),
  );
}

/**
 * By content, since a checkout or a copy changes every file's time.
 * @param {string[]} inputs
 */
function fingerprint(inputs) {
  const hash = createHash('sha256');
  for (const file of ['package-lock.json', ...inputs].flatMap((input) => filesAt(join(ROOT, input)))) {
    if (!TEST_CODE.test(file.slice(ROOT.length)))
      hash.update(file.slice(ROOT.length)).update(readFileSync(file));
  }
  return hash.digest('hex');
}

function staleParts() {
  return PARTS.map((part) => ({ part, stamp: fingerprint(part.inputs) })).filter(
    ({ part, stamp }) =>
      !existsSync(join(DIST, part.output)) ||
      !existsSync(join(STAMPS, part.name)) ||
      readFileSync(join(STAMPS, part.name), 'utf8') !== stamp,
  );
}

/** @returns {boolean} */
export function isBuilt() {
  return staleParts().length === 0;
}

/**
 * Builds the parts of dist/ whose sources have changed.
 * @param {string[]} [only] The names of the parts that are needed; all, by default.
 * @returns {Promise<void>}
 */
export async function ensureBuilt(only) {
  mkdirSync(STAMPS, { recursive: true });
  for (const { part, stamp } of staleParts()) {
    if (only && !only.includes(part.name)) continue;
    rmSync(join(STAMPS, part.name), { force: true });
    await part.make();
    writeFileSync(join(STAMPS, part.name), stamp);
  }
}
