import { readFile } from 'node:fs/promises';
import { expect, test } from './fixture/index.ts';
import { FERRY, FERRY_GOALS, studioOn } from './support/studio.ts';

test('a new character is written in the forms, and talks', async ({ page, server, tableread }) => {
  const talk = await tableread.goto('/');
  const { editor, openTab, saved } = studioOn(page);
  const fill = (name: string, text: string) => editor.getByRole('textbox', { name, exact: true }).fill(text);
  const press = (name: string) => editor.getByRole('button', { name, exact: true }).click();
  await page.getByRole('button', { name: 'New character' }).click();
  await page.getByRole('dialog').getByLabel('Name').fill('Old Tôm');
  await page.keyboard.press('Enter');
  await expect(editor.getByRole('heading', { name: 'Old Tôm' })).toBeVisible();

  await fill('Name', 'Tom the Elder');
  await editor
    .getByLabel('Portrait file')
    .setInputFiles({ name: 'tom.png', mimeType: 'image/png', buffer: await page.screenshot() });
  await expect(editor.getByRole('button', { name: 'Remove portrait' })).toBeVisible();
  await openTab('Lines');
  await fill('Fallback lines', 'Speak up.\n\nWhat?\n');
  await press('Add example');
  await fill('The player says', 'Who are you?');
  await fill('The character replies', 'Tom.');
  await press('Add example');
  await openTab('Knowledge');
  await press('Add entry');
  await fill('Text', 'The mill burned down.');
  await fill('Flags', 'mill, fire,');
  await openTab('Utilities');
  await press('Add utility');
  await fill('Name', 'manners');
  await press('Add a policy');
  await fill('Blocked words', 'dragon');
  await openTab('Tools');
  await press('Add tool');
  await fill('Parameters', '{"type": ');
  await expect(editor).toContainText('runs until this draft is mended');
  await fill('Parameters', '{"type": "object"}');
  await editor.getByLabel('A call is answered').selectOption('fixed');
  await fill('Result', 'sold out');
  await openTab('Voice');
  await editor.getByLabel('Speaks as').selectOption('awb');
  await editor.getByLabel('End of turn').selectOption('server_vad');
  await fill('Silence (ms)', '800');

  expect(await talk.say('Who are you?')).toSay('Tom');
  await openTab('Utilities');
  await editor.getByRole('button', { name: /^manners/ }).click();
  await press('Try it on this conversation');
  await expect(editor.getByRole('status', { name: 'Result' })).toHaveText(/(friendly|rude) by meaning/);
  await saved();
  await expect(page.getByRole('region', { name: 'Characters' })).toContainText('Tom the Elder');
  expect(await server.api('GET', '/api/characters/old-tôm')).toMatchObject({
    portrait: expect.stringMatching(/^data:image\/webp/),
    fallbacks: ['Speak up.', 'What?'],
    examples: [{ player: 'Who are you?', reply: 'Tom.' }],
    knowledge: [{ text: 'The mill burned down.', flags: ['mill', 'fire'] }],
    utilities: { manners: { type: 'classify', when: 'on_input' } },
    safety: { blocked_words: ['dragon'] },
    tools: [{ name: 'look_up', parameters: { type: 'object' }, result: 'sold out' }],
    voice: { id: 'awb' },
    turn_detection: { type: 'server_vad', silence_duration_ms: 800 },
  });
});

test('the prompt has a live preview, and the inspector shows the prompt that ran', async ({
  page,
  server,
  tableread,
}) => {
  await server.putCharacter('prompted', { ...FERRY, prompt: 'You steer the ferry in PLACEHOLDER.' });
  const talk = await tableread.open('prompted');
  const { editor, inspector, openTab, select } = studioOn(page);
  await openTab('Prompt');
  await select('PLACEHOLDER');
  await page.keyboard.insertText('{{ weather }}');
  await expect(editor.getByRole('list', { name: 'Problems' })).toContainText('weather');

  await openTab('Context');
  await editor.getByRole('textbox', { name: 'Context' }).fill('{"weather": "thick fog"}');
  await openTab('Preview');
  await expect(editor.getByRole('tabpanel', { name: 'Preview' })).toContainText(
    'You steer the ferry in thick fog.',
  );
  await talk.say('Tell me a story');
  await inspector.getByRole('tab', { name: 'Prompt' }).click();
  await expect(inspector).toContainText('You steer the ferry in thick fog.');
});

test('two tabs that edit the same text choose together, and History can restore either side', async ({
  page,
  context,
  server,
  tableread,
}) => {
  await server.putCharacter('shared', { ...FERRY, motivation: 'To retire.' });
  const otherPage = await context.newPage();
  await tableread.open('shared');
  await tableread.open('shared', { page: otherPage });
  const [mine, other] = [studioOn(page), studioOn(otherPage)];
  const motivation = mine.editor.getByLabel('Motivation');
  await expect(motivation).toHaveValue('To retire.');

  await other.editor.getByLabel('Motivation').fill('To buy a bigger boat.');
  await other.saved();
  await motivation.fill('To see the sea.');
  await expect(mine.status).toHaveText('Not saved');
  expect(await server.api('GET', '/api/characters/shared')).toMatchObject({
    motivation: 'To buy a bigger boat.',
  });

  await mine.editor.getByRole('button', { name: 'Review' }).click();
  await expect(page.getByRole('dialog')).toContainText(/bigger boat.*see the sea/);
  await page.getByRole('button', { name: 'Take theirs' }).click();
  await expect(motivation).toHaveValue('To buy a bigger boat.');
  await expect(mine.status).toHaveText('Saved as version 4');

  await mine.openTab('History');
  await mine.editor.getByRole('switch', { name: 'Every save' }).click();
  await mine.editor.getByRole('button', { name: /^Version 3/ }).click();
  await expect(mine.editor.getByRole('region', { name: 'Changes' })).toContainText('+To see the sea.');
  await mine.editor.getByRole('button', { name: 'Restore version 3' }).click();
  await expect(mine.status).toHaveText('Saved as version 5');
  expect(await server.api('GET', '/api/characters/shared')).toMatchObject({ motivation: 'To see the sea.' });
});

test('a character is exported, imported, duplicated and deleted, and a bad file says why', async ({
  page,
  server,
  tableread,
}) => {
  await server.putCharacter('travelling', { ...FERRY, name: 'Pilot' });
  await tableread.open('travelling');
  const list = page.getByRole('region', { name: 'Characters' });
  async function choose(name: string) {
    await page.getByRole('button', { name: 'Character actions' }).click();
    await page.getByRole('menuitem', { name }).click();
  }

  const [download] = await Promise.all([page.waitForEvent('download'), choose('Export')]);
  const file = {
    name: download.suggestedFilename(),
    mimeType: 'text/yaml',
    buffer: await readFile(await download.path()),
  };
  await list.getByLabel('Character files').setInputFiles(file);
  await expect(page).toHaveURL(/character=pilot$/);
  expect(await server.api('GET', '/api/characters/pilot')).toMatchObject({
    goals: FERRY_GOALS,
    fallbacks: ['Eh?'],
  });

  await choose('Duplicate');
  await expect(page).toHaveURL(/character=pilot-copy$/);
  await choose('Delete');
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await expect(list.getByRole('button', { name: 'Pilot copy' })).toBeHidden();
  await expect(server.api('GET', '/api/characters/pilot-copy')).rejects.toThrow('404');

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['goals:\n\t- name: tabbed\n'], 'tabs.yaml'));
    return transfer;
  });
  await list.getByRole('list').dispatchEvent('drop', { dataTransfer });
  await expect(page.getByRole('dialog', { name: 'tabs.yaml could not be imported' })).toContainText(
    /Line 2.*tab/,
  );
});
