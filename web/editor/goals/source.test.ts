import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkGoals } from '../../../server/schema/goals/check.ts';
import { addPhrase, applyFix, linesOf } from './source.ts';

const GOALS = `# The ferry
intents:
  - name: ask_fare # the common one
    training_phrases:
      - 'How much is it?' # polite

  # Rare
  - name: wave
    training_phrases: [hello there, good day]
goals:
  - name: quote
    activation: { intent: [ask_fare, wave] }
    actions:
      - say_verbatim: Two coins.
`;

const phrasesOf = (text, intent) =>
  checkGoals(text).goals?.intents.find(({ name }) => name === intent)?.training_phrases;

describe('addPhrase', () => {
  it('adds one line, quoted like its neighbour, and leaves every comment where it was', () => {
    expect(addPhrase(GOALS, 'ask_fare', 'What do I owe?')).toBe(
      GOALS.replace('# polite\n', "# polite\n      - 'What do I owe?'\n"),
    );
  });

  it('keeps a list in brackets on its line', () => {
    expect(addPhrase(GOALS, 'wave', 'hi, you')).toBe(GOALS.replace('good day]', 'good day, "hi, you"]'));
  });

  it('adds a new intent after the last one', () => {
    expect(addPhrase(GOALS, 'ask_time', 'When do we leave?')).toBe(
      GOALS.replace(
        'goals:',
        '  - name: ask_time\n    training_phrases:\n      - "When do we leave?"\ngoals:',
      ),
    );
  });

  it.each([
    ['an empty file', ''],
    ['a file of comments', '# nothing yet'],
    ['an empty key', 'intents:\n'],
    ['empty brackets', 'intents: [] # none\n'],
    ['no phrases', 'intents:\n  - name: a\n    training_phrases:\n'],
    ['one phrase with no list', 'intents:\n  - name: a\n    training_phrases: hello there\n'],
    ['dashes under their key', 'intents:\n- name: a\n  training_phrases:\n  - hello there'],
    [
      'a folded phrase',
      'intents:\n  - name: a\n    training_phrases:\n      - >\n        hello\n        there\n    description: x\n',
    ],
    ['flow style', 'intents: [{ name: a, training_phrases: [hello] }]'],
    ['a BOM and CRLF', '\uFEFFintents:\r\n  - name: a\r\n    training_phrases:\r\n      - hello\r\n'],
    [
      'a regex in double quotes',
      'entities:\n  - name: n\n    regex_entries:\n      - value: v\n        template: "^\\d+$"\n',
    ],
  ])('works on %s', (_, text) => {
    expect(phrasesOf(addPhrase(text, 'a', 'Good evening'), 'a')?.at(-1)).toBe('Good evening');
  });

  it('stores any line as text, and changes nothing else', () => {
    const tricky = fc.constantFrom(
      'yes',
      ': ',
      ' #',
      '"',
      "'",
      '\\',
      '\n',
      '{{p.x}}',
      '- ',
      '*a',
      '“',
      'é',
      '😀',
      '007',
      ',',
    );
    const lines = fc
      .array(fc.oneof(tricky, fc.string()), { minLength: 1 })
      .map((parts) => parts.join(''))
      .filter((line) => line.trim() !== '');
    const files = fc.constantFrom(GOALS, GOALS.replace("'How much is it?'", 'How much is it?'));
    fc.assert(
      fc.property(files, fc.constantFrom(0, 1), lines, (text, index, line) => {
        const expected = checkGoals(text).goals;
        expected.intents[index].training_phrases.push(line.replace(/\s+/g, ' ').trim());
        expect(checkGoals(addPhrase(text, expected.intents[index].name, line)).goals).toEqual(expected);
      }),
      { seed: 7, numRuns: 300 },
    );
  });

  it('names the intent that already has the line', () => {
    expect(() => addPhrase(GOALS, 'ask_fare', 'Good day')).toThrow('already a training phrase of wave');
  });

  it('refuses to edit a text that does not parse', () => {
    expect(() => addPhrase('intents: [', 'a', 'hello')).toThrow('not valid YAML');
  });
});

it('finds the lines that define goals and intents', () => {
  expect(linesOf(GOALS, 'intents', ['wave', 'gone'])).toEqual([8]);
  expect(linesOf(GOALS, 'goals', ['quote'])).toEqual([11]);
});

it('applies a quick fix to the marked range only', () => {
  const misspelt = GOALS.replace('say_verbatim', 'say_verbatum');
  expect(
    applyFix(
      misspelt,
      checkGoals(misspelt).problems.find(({ fix }) => fix),
    ),
  ).toBe(GOALS);
});
