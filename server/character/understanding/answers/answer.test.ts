import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAnswer } from './answer.ts';
import { answerOfPhrases } from './answer-intents.ts';

test.each([
  ['yes', ['Aye.', 'why ever not', 'No trouble!', 'No, wait, yes', 'yesss', 'absolutley', "I can't wait"]],
  ['yes', ['Three crowns? Go on then.', 'yeah what time does it leave', "I'll take the cabin"]],
  ['no', ["I'll pass, thanks", 'Perhaps later', "I'm fine, thank you", 'yeah no', 'Count us out', 'npoe']],
  [
    'no',
    ["Don't do it", "No, I won't do it", "No, that's fine", "I'd like to, but I can't", 'Certainly not'],
  ],
  ['neither', ['Yeah, maybe', "I don't know for sure", 'Is it far?', 'yes and no', 'Who is the captain?']],
  [
    'yes',
    ['Eight crowns? Alright.', "It's cramped, but okay", "I'd rather not, but fine", 'nope I mean yep'],
  ],
  ['no', ["I can't, but that's okay", "I'd like to, but I'm all set", 'sure I mean no', 'No, but okay']],
  ['no', ["I'll pass, but sounds great"]],
  ['neither', ['I may', 'Eight crowns? Maybe.', 'That sounds tricky']],
  ['neither', ['Left.', 'Stop.', 'Go.', 'Step,', 'Seven']],
  ['repeat', ['Sorry?', 'Could you say that again, please?', "I didn't catch the fare"]],
])('reads as %s: %j', (answer, lines) => {
  expect(lines.map((line) => readAnswer(line).answer)).toEqual(lines.map(() => answer));
});

test("knows a designer's own answer intents from others that merely sound willing", () => {
  expect(answerOfPhrases(['Yes', 'Sure thing', 'I will help you'])).toBe('yes');
  expect(answerOfPhrases(['No', 'Not interested'])).toBe('no');
  expect(answerOfPhrases(['Yes, the red one', 'Yes, red please'])).toBeUndefined();
  expect(answerOfPhrases(['Okay', 'Where is the well?', 'Who are you?'])).toBeUndefined();
});

test('gives any text an answer and a probability', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', maxLength: 60 }), (text) => {
      const { confidence } = readAnswer(text);
      return confidence >= 0.25 && confidence <= 1;
    }),
    { seed: 3, numRuns: 100 },
  );
});
