import { expect } from './fixture/index.ts';
import { test } from './support/llm-fixture.ts';
import { FERRY, studioOn } from './support/studio.ts';

test('a tool written in the editor answers the model, and the inspector shows the call', async ({
  page,
  server,
  tableread,
  llm,
}) => {
  await server.putCharacter('equipped', FERRY);
  const talk = await tableread.open('equipped');
  const { editor, inspector, why, openTab } = studioOn(page);
  await openTab('Tools');
  await editor.getByRole('button', { name: 'Add tool' }).click();
  await editor.getByLabel('A call is answered').selectOption('fixed');
  await editor.getByRole('textbox', { name: 'Result' }).fill('sold out');

  llm.queue({ toolCalls: [{ name: 'look_up', arguments: '{"item":"rope"}' }] });
  llm.queue('None left.');
  expect(await talk.say('Do you sell rope?')).toSay('None left');
  expect(JSON.stringify(llm.requests.at(-1))).toContain('sold out');
  await expect(why).toContainText('the language model answered');
  await expect(inspector).toContainText('look_up({"item":"rope"}) → sold out');
  await expect(inspector).toContainText(/\d+ in, \d+ out/);
});

test('Compare puts one line to two profiles, with their tokens', async ({ page, server, tableread, llm }) => {
  await server.putCharacter('profiled', FERRY);
  await tableread.open('profiled');
  llm.queue('Once there was a heron.');
  await page.getByRole('button', { name: 'Compare' }).click();
  const dialog = page.getByRole('dialog', { name: 'Compare' });
  await dialog.getByLabel('Line to compare').fill('Tell me a story');
  await dialog.getByLabel('Profile A').selectOption('built-in');
  await dialog.getByRole('button', { name: 'Compare' }).click();
  const cells = (name: RegExp) => dialog.getByRole('row', { name }).getByRole('cell');
  await expect(cells(/^Reply/)).toHaveText(['Eh?', 'Once there was a heron.']);
  await expect(cells(/^Tokens/)).toHaveText(['None', /\d+ in, \d+ out/]);
});
