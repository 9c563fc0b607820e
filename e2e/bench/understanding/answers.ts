import { join } from 'node:path';
import { answersTo, type Bench, question, readTable, say, share } from './kit.ts';

/** Rivals, as any real character has. */
const intents = [
  { name: 'ask_price', training_phrases: ['How much is it?', 'What does it cost?', 'Name your price'] },
  {
    name: 'order_food',
    training_phrases: ['Bring me some bread', 'I would like a meal', 'Can I have soup?'],
  },
  {
    name: 'ask_the_way',
    training_phrases: ['Where is the castle?', 'Which way is north?', 'How do I get there?'],
  },
];

const CHARACTERS = {
  'sys.yes and sys.no': {
    names: { yes: 'sys.yes', no: 'sys.no' },
    goals: {
      intents,
      goals: [
        question,
        ...['yes', 'no'].map((name) => ({
          name,
          activation: { intent: `sys.${name}`, after: 'ask' },
          actions: say,
        })),
      ],
    },
  },
  "a character's own intents": {
    names: { yes: 'agree', no: 'refuse' },
    goals: {
      intents: [
        ...intents,
        {
          name: 'agree',
          training_phrases: ['Yes', 'Yes, please', "I'll take it", 'Sure, sounds good', 'Okay'],
        },
        { name: 'refuse', training_phrases: ['No', 'No, thank you', "I'd rather not", 'Not interested'] },
      ],
      goals: [
        { ...question, actions: [{ character_changes: { enable_goals: ['agree', 'refuse'] } }] },
        ...['agree', 'refuse'].map((name) => ({
          name,
          enabled_by_default: false,
          activation: { intent: name },
          actions: say,
        })),
      ],
    },
  },
};

export async function benchAnswers({ data, split, verbose, plannerFor, report }: Bench): Promise<void> {
  const sets: [string, string[][], number][] =
    split === 'test'
      ? [
          ['Dialogue answers', readTable(join(data, 'answers', 'yes-no-dev.tsv')), 0.95],
          ['Casual answers', readTable(new URL('casual-answers.tsv', import.meta.url)), 0.88],
          ['Hesitant answers', readTable(new URL('hesitant-answers.tsv', import.meta.url)), 0],
        ]
      : [
          ['Dialogue answers, fitted', readTable(join(data, 'answers', 'yes-no-train.tsv')).slice(0, 600), 0],
          [
            'Casual answers, fitted',
            readTable(new URL('../../../scripts/answers/casual-train.tsv', import.meta.url)),
            0,
          ],
        ];
  for (const [set, rows, least] of sets)
    for (const [label, { names, goals }] of Object.entries(CHARACTERS)) {
      const matches = await answersTo(
        await plannerFor(goals),
        rows.map(([, text = '']) => text),
      );
      const results = rows.map(([answer, text], i) => ({
        text,
        expected: answer === 'repeat' ? 'neither' : answer,
        read: (['yes', 'no'] as const).find((own) => matches[i]?.intents.includes(names[own])) ?? 'neither',
      }));
      if (verbose)
        for (const { text, expected, read } of results)
          if (read !== expected) console.log(`  ${read}, not ${expected}: ${text}`);
      report(
        `${set} (${rows.length}), ${label}: right`,
        share(results, ({ expected, read }) => read === expected),
        least,
      );
      const reversed = share(
        results,
        ({ expected, read }) => read !== expected && ![read, expected].includes('neither'),
      );
      report('  not reversed', 1 - reversed, least >= 0.95 ? 0.99 : 0);
    }
}
