import { expect, test } from './fixture/index.ts';

test('the Connect tab fills each program in for this server and character', async ({
  page,
  server,
  tableread,
}) => {
  await server.putCharacter('smith', { name: 'Smith', greeting: 'Mind the sparks.' });
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await tableread.goto('/?character=smith');
  await page.getByRole('tab', { name: 'Connect' }).click();

  for (const name of ['Realtime', 'Chat', 'Interaction', 'Companion', 'Speech']) {
    await page.getByRole('group', { name: 'Protocol' }).getByRole('button', { name }).click();
    const program = page.getByRole('region', { name: `${name} program` });
    await expect(program).toContainText(new URL(server.url).host);
    await expect(program).toContainText(name === 'Speech' ? 'Mind the sparks.' : 'smith');
    await program.getByRole('button').click();
    await expect
      .poll(() => page.evaluate(() => navigator.clipboard.readText()))
      .toBe(await program.locator('pre').textContent());
  }
});
