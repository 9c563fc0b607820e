import { writeFile } from 'node:fs/promises';
import { expect, runScenario, test } from './fixture/index.ts';

const bell = (line) => ({
  name: 'Sexton',
  fallbacks: ['Hush.'],
  goals: `intents:
  - { name: ring, training_phrases: [Please ring the church bell, Sound the bell] }
  - { name: dig, training_phrases: [Dig a grave, Can you dig a hole?] }
goals:
  - { name: toll, activation: { intent: ring }, actions: [{ say_verbatim: "${line}" }] }
  - { name: shovel, activation: { intent: dig }, actions: [{ say_verbatim: Tomorrow. }] }
`,
});

test('a conversation becomes a test, which fails once the character changes', async ({
  tableread,
  server,
  page,
}, info) => {
  await server.putCharacter('sexton', bell('It tolls.'));
  const conversation = await tableread.open('sexton');
  await conversation.say('Please ring the church bell');

  await page.getByRole('button', { name: 'Save as test' }).click();
  const dialog = page.getByRole('dialog', { name: 'Save as test' });
  await expect(dialog).toContainText('toll');
  await dialog.getByLabel('Name').fill('Evening bell');
  await page.screenshot({ path: info.outputPath('save.png') });
  await dialog.getByRole('button', { name: 'Save' }).click();

  const listed = page.getByRole('list', { name: 'Scenarios' }).getByRole('button', { name: /evening-bell/ });
  await page.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(listed).toContainText('Passed');

  await server.putCharacter('sexton', bell('It is cracked.'));
  await page.getByLabel('Run lines').selectOption('voice');
  await page.getByRole('button', { name: 'Run all' }).click();
  await expect(listed).toContainText('Failed');
  await expect(page.getByRole('region', { name: 'Result' })).toContainText(
    /Expected.*It tolls.*Actual.*It is cracked/,
  );
  await page.screenshot({ path: info.outputPath('failure.png') });
  await page.getByRole('button', { name: 'Trace of step 1' }).click();
  await expect(page.getByRole('dialog', { name: 'Step 1' })).toContainText('toll');
  await page.keyboard.press('Escape');

  await page.getByRole('tab', { name: 'Coverage' }).click();
  await expect(page.getByRole('list', { name: 'Goals not reached' })).toHaveText('shovel');
  await page.screenshot({ path: info.outputPath('coverage.png') });
  await page.getByRole('tab', { name: 'Confusion' }).click();
  await expect(page.getByText(/of 4 found their own intent/)).toBeVisible();
  await page.screenshot({ path: info.outputPath('confusion.png') });
});

test('a scenario file runs on the stage, and a wrong step fails by name', async ({ tableread }, info) => {
  const [character, passing, failing] = ['sexton.json', 'passing.yaml', 'failing.yaml'].map((name) =>
    info.outputPath(name),
  );
  await writeFile(
    character,
    JSON.stringify(
      bell(
        'It tolls for the miller, who was ninety years old, who kept eleven cats and a goose in the loft above the wheel, and who in the end owed everybody money.',
      ),
    ),
  );
  await writeFile(
    passing,
    `character: sexton.json
steps:
  - say: Please ring the church bell.
    expect:
      goal: toll
      classify: { question: Who died?, answers: [miller, baker], is: miller }
  - interrupt: 500
    expect: { not: { reply_contains: money } }
  - say: Can you dig a hole for me?
    expect: { reply: Tomorrow. }
`,
  );
  await runScenario(tableread, passing, { mode: 'voice' });

  await writeFile(
    failing,
    'character: sexton.json\nsteps:\n  - say: Dig a grave\n    expect: { goal: toll }\n',
  );
  await expect(runScenario(tableread, failing)).rejects.toThrow(
    /Step 1 \(say "Dig a grave"\): expected goal "toll", got "shovel"/,
  );
});
