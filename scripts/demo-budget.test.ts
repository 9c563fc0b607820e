import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { checkDemoBudget, DEMO_SCRIPT_BUDGET_BYTES } from './demo-budget.ts';

const chunk = (fileName, rest = {}) => ({
  fileName,
  code: '',
  imports: [],
  dynamicImports: [],
  moduleIds: [],
  ...rest,
});
const heavy = chunk('heavy.js', { code: randomBytes(DEMO_SCRIPT_BUDGET_BYTES).toString('base64') });

test('script that loads with the page counts, however deep; lazy script does not', () => {
  const shared = chunk('shared.js', { imports: ['heavy.js'] });
  expect(() => checkDemoBudget(chunk('demo.js', { imports: ['shared.js'] }), [shared, heavy])).toThrow(
    /over its budget/,
  );
  expect(checkDemoBudget(chunk('demo.js', { dynamicImports: ['shared.js'] }), [shared, heavy])).toBeLessThan(
    100,
  );
});

test('Monaco is refused even when it is lazy', () => {
  const editor = chunk('editor.js', { moduleIds: ['/app/node_modules/monaco-editor/esm/editor.js'] });
  expect(() => checkDemoBudget(chunk('demo.js', { dynamicImports: ['editor.js'] }), [editor])).toThrow(
    /Monaco/,
  );
});
