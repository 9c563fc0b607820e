import { chromiumOptions, expect } from './fixture/index.ts';
import { LONG_STORY } from './support/ferryman.ts';
import { test } from './support/llm-fixture.ts';

test.use({
  launchOptions: chromiumOptions(['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream']),
});
test.beforeEach(({ server }) =>
  server.putCharacter('mira', { name: 'Mira', tools: [{ name: 'check_tide' }] }),
);

const saidBefore = (llm) =>
  llm.requests
    .at(-1)
    .messages.filter(({ role }) => role === 'assistant')
    .map(({ content }) => content)
    .join(' ');

test('typing over a reply interrupts it, and the next prompt holds only the heard part', async ({
  tableread,
  llm,
}) => {
  llm.queue({ text: LONG_STORY, holdAfter: 40 }, 'Very well.');
  const mira = await tableread.open('mira');
  await expect(mira.root).not.toContainText('Scripted');
  await mira.type('Tell me a story.');
  await expect(mira.characterLines.locator('[data-heard]')).toContainText('Nobody crossed');

  expect(await mira.say('Stop there.')).toSay('Very well');
  expect(mira.sent.slice(-4).map(({ type }) => type)).toEqual([
    'response.cancel',
    'conversation.item.truncate',
    'conversation.item.create',
    'response.create',
  ]);
  expect(saidBefore(llm)).toContain('The river froze that winter. Nobody');
  expect(saidBefore(llm)).not.toContain('grey horse');
});

test('a reply interrupted before its first sound leaves nothing in the next prompt', async ({
  tableread,
  llm,
}) => {
  llm.queue({ text: LONG_STORY, holdAfter: 2 }, 'Very well.');
  const mira = await tableread.open('mira');
  await mira.type('Tell me a story.');
  await expect.poll(() => llm.requests.length).toBe(1);
  expect(await mira.say('Never mind.')).toSay('Very well');
  expect(saidBefore(llm)).toBe('');
  await expect(mira.characterLines).toHaveText(['Very well.']);
});

test('a model that fails shows its error, and the next turn works', async ({ tableread, llm }) => {
  llm.queue({ status: 500 }, 'Back again.');
  const mira = await tableread.open('mira');
  expect((await mira.say('Hello?')).status).toBe('failed');
  await expect(mira.transcript.getByRole('alert')).toContainText('500');
  expect(await mira.say('Hello again?')).toSay('Back again');
});

test('the designer answers a tool call by hand', async ({ tableread, llm, page }) => {
  llm.queue({ toolCalls: [{ name: 'check_tide', arguments: { harbour: 'north' } }] }, 'It is low.');
  const mira = await tableread.open('mira');
  await mira.say('How is the tide?');
  await expect(mira.transcript).toContainText('{"harbour":"north"}');
  await page.getByLabel('Result of check_tide').fill('low until six');
  await page.getByRole('button', { name: 'Answer' }).click();
  expect(await mira.waitForReply()).toSay('It is low');
  expect(llm.requests.at(-1).messages.at(-1)).toMatchObject({ role: 'tool', content: 'low until six' });
});

test('the character is shown a camera frame and a file, and a bad file is refused by name', async ({
  tableread,
  llm,
  page,
}) => {
  llm.respondWith('I see.');
  const imagesSent = () => JSON.stringify(llm.requests.at(-1).messages.at(-1)).match(/data:image\/jpeg/g);
  await tableread.open('mira');
  const mira = await tableread.goto('/test-image');
  const dialog = page.getByRole('dialog', { name: 'Show Mira an image' });
  await dialog.getByRole('button', { name: 'Use the camera' }).click();
  await dialog.getByRole('button', { name: 'Take the picture' }).click();
  await dialog.getByRole('button', { name: 'Show it' }).click();
  await mira.waitForReply();
  expect(imagesSent()).toHaveLength(1);

  await page.getByRole('button', { name: 'Show an image' }).click();
  const choose = (name, buffer) =>
    dialog.getByLabel('Image file').setInputFiles({ name, mimeType: 'image/png', buffer });
  await choose('notes.png', Buffer.from('not a picture'));
  await expect(dialog.getByRole('alert')).toContainText('notes.png is not an image');
  await choose('page.png', await page.screenshot());
  await dialog.getByRole('button', { name: 'Show it' }).click();
  await mira.waitForReply();
  expect(llm.requests).toHaveLength(2);
  expect(imagesSent()).toHaveLength(1);
  await expect(mira.playerLines.getByRole('img')).toHaveCount(2);
});
