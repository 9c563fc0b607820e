import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { dot } from '../../character/understanding/meaning/algebra.ts';
import { callOptions } from '../../testing/rigs/provider-contract.ts';
import { createBuiltInEngines } from '../built-in/engines.ts';

const engines = createBuiltInEngines();
afterAll(() => engines.close());

const embed = (...texts) => engines.embedder.embed(texts, callOptions());

test('a line is nearer to its meaning in other words than to its words with another meaning', async () => {
  const [line, reworded, other] = await embed(
    'Where can I find a physician?',
    'I am looking for a doctor.',
    'Where can I find a saddle?',
  );
  expect(dot(line, reworded)).toBeGreaterThan(dot(line, other) + 0.2);
});

test('a text is cut after 128 tokens, however few characters they take', async () => {
  const [cut, longer, shorter] = await embed('!'.repeat(126), `${'!'.repeat(126)} dragons`, '!'.repeat(125));
  expect(longer).toEqual(cut);
  expect(shorter).not.toEqual(cut);
});

test('any text has a vector of unit length', async () => {
  const odd = fc.constantFrom('[SEP]', '[UNK]', 'constructor', '__proto__', '\ud83c', '\0', 'a'.repeat(300));
  const texts = fc.array(fc.oneof(odd, fc.string(), fc.string({ unit: 'grapheme' })));
  const lines = fc.sample(texts, { seed: 1, numRuns: 100 }).map((runs) => runs.join(' '));
  for (const vector of await embed(...lines)) expect(dot(vector, vector)).toBeCloseTo(1, 4);
});
