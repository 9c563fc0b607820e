import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packagePath } from '../runtime/package-root.ts';

const folder = mkdtempSync(join(tmpdir(), 'tableread-lint-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const lint = (...args) =>
  new Promise((resolve) => {
    execFile(
      process.execPath,
      ['--import', 'tsx', packagePath('server/cli/main.ts'), 'lint', ...args],
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });

const GOALS =
  'goals:\n  - name: café\n    activation: { trigger: t }\n    actions: [{ say_verbatim: Voilà. }]\n';

test('prints the same parsed result however a file is saved or named', async () => {
  const files = [
    saved('a.yaml', GOALS),
    saved('b.yaml', Buffer.from(GOALS.replaceAll('\n', '\r\n'), 'latin1')),
  ];
  const { code, stdout } = await lint(...files, '--json');
  const [clean, legacy] = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(clean).toMatchObject({
    ok: true,
    kind: 'goals',
    goals: [{ name: 'café', actions: [{ say_verbatim: 'Voilà.' }] }],
  });
  expect(legacy).toEqual(clean);
});

test('exits 1 with the place and the cause, and 2 when it cannot run', async () => {
  const file = saved('tab.yaml', GOALS.replace('    activation', '\tactivation'));
  expect(await lint(file)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`${file}:3:1: error: This line is indented with a tab`),
  });
  expect(await lint(join(folder, 'absent.yaml'))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('There is no file'),
  });
});
