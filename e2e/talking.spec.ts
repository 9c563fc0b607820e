import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from './fixture/index.ts';
import { FERRYMAN, LONG_STORY } from './support/ferryman.ts';

test.beforeEach(({ server }) => server.putCharacter('odo', FERRYMAN));

test('a designer signs in, hears the greeting, and signs out', async ({ page, server }) => {
  await page.goto(`${server.url}/?character=odo`);
  await page.getByLabel('Password').fill('not the password');
  await page.getByRole('button', { name: 'Sign in' }).click();
  await expect(page.getByRole('alert')).toContainText(/incorrect/i);
  await page.getByLabel('Password').fill(server.password);
  await page.keyboard.press('Enter');

  await page.getByRole('button', { name: 'Hear the greeting' }).click();
  await expect(page.getByRole('log', { name: 'Transcript' })).toContainText('Good evening.');
  await page.getByRole('button', { name: 'Sign out' }).click();
  await expect(page.getByLabel('Password')).toBeVisible();
});

test('a sign-in link works once, leaves the address bar, and lands on a character', async ({
  page,
  server,
}) => {
  const command = ['dist/server/cli/main.js', 'user', 'link', 'admin', '--data', server.dataDir];
  const { stdout } = await promisify(execFile)(process.execPath, command, {
    cwd: new URL('..', import.meta.url),
    env: { ...process.env, DATABASE_URL: '' },
  });
  const link = `${server.url}/${/#signin=\S+/.exec(stdout)}`;
  await page.goto(link);
  await expect(page.getByRole('button', { name: 'Start talking' })).toBeVisible();
  expect(page.url()).toMatch(/\/\?character=[^#]+$/);

  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.goto(link);
  await expect(page.getByRole('alert')).toContainText('link');
});

test('speech over a reply stops it, and the history keeps only what was heard', async ({
  tableread,
  server,
}) => {
  const odo = await tableread.open('odo');
  await odo.startMicrophone();
  await odo.type('Tell me a story.');
  await odo.waitForReply({ played: false });
  await expect(odo.characterLines.first().locator('[data-heard]')).toContainText('The river froze');
  await expect(odo.characterLines.first().locator('[data-heard]')).not.toContainText('spring');

  await odo.interrupt('How much is the crossing?');
  expect(await odo.waitForReply()).toSay('Two silver coins');

  const { items } = await server.api('GET', `/api/conversations/${odo.id}`);
  const [cut, ...otherCuts] = odo.sent.filter(({ type }) => type === 'conversation.item.truncate');
  expect(otherCuts).toEqual([]);
  expect(items[1]).toMatchObject({ id: cut.item_id, audio_ms: cut.audio_end_ms });
  expect(LONG_STORY.startsWith(items[1].text)).toBe(true);
  expect(items[1].text).not.toContain('spring');
  await expect(odo.characterLines.first()).toHaveText(items[1].text);
  await expect(odo.transcript).toContainText('Interrupted');
  // The speakers carried the heard part and the short answer, and not the rest of the story.
  expect(await odo.audibleMs()).toBeGreaterThan(cut.audio_end_ms / 2);
  expect(await odo.audibleMs()).toBeLessThan(cut.audio_end_ms + 3000);
});

test('triggers and directions are in the transcript, which outlives Settings, a lost connection and a reload', async ({
  tableread,
  page,
}) => {
  const odo = await tableread.open('odo');
  await page.getByRole('button', { name: 'How much is the crossing?' }).click();
  const reply = await odo.waitForReply();
  expect(reply).toMatchIntent('ask_price');
  expect(reply).toFireGoal('name_price');
  expect(reply).not.toFireGoal('tell_story');
  expect(reply).toSendTrigger('price_named');
  expect(reply).toShowEmotion('JOY');
  expect(() => expect(reply).toFireGoal('tell_story')).toThrow(/tell_story[\s\S]*name_price/);
  await odo.trigger('storm', { colour: 'black' });
  await odo.waitForReply();

  await expect(odo.root).toContainText('Scripted: no language model');
  await odo.root.getByRole('link', { name: 'Add one' }).click();
  await expect(page).toHaveURL(/\/settings\/providers\?character=odo/);
  await page.getByRole('link', { name: 'Studio' }).click();
  expect(odo.eventsOf('tableread.conversation')).toHaveLength(1);

  const { id } = odo;
  await page.evaluate(() => window.tablereadProbe.socket.close());
  expect(await odo.say('Nice weather.')).toSay('Is that so');
  await page.reload();
  await expect(odo.playerLines).toHaveText(['How much is the crossing?', 'Nice weather.']);
  await expect(odo.transcript).toContainText(
    /price_named.*Two silver coins.*storm.*Look up at the black clouds.*Nice weather/,
  );
  await expect(
    odo.transcript.getByRole('button', { name: /Inspect this turn: \d+ ms/ }).first(),
  ).toBeVisible();
  expect(odo.eventsOf('tableread.conversation').map((event) => event.id)).toEqual([id, id, id]);

  await odo.root.getByRole('button', { name: 'New conversation' }).click();
  await expect(odo.playerLines).toHaveCount(0);
  await expect.poll(() => odo.id).not.toBe(id);
});

test('a line with markup in it stays text', async ({ tableread }) => {
  const odo = await tableread.open('odo');
  await odo.type('<img src=x> & <b>bold</b>');
  await expect(odo.playerLines).toHaveText('<img src=x> & <b>bold</b>');
  await expect(odo.transcript.locator('img, b')).toHaveCount(0);
});
