import { AxeBuilder } from '@axe-core/playwright';
import { expect, test } from './fixture/index.ts';
import { FERRYMAN } from './support/ferryman.ts';

test.beforeEach(({ server }) => server.putCharacter('odo', FERRYMAN));
test.describe.configure({ timeout: 300_000 });

/** Audits what the page shows now. Only colours differ between the themes, so the second pass checks contrast alone. */
async function audit(page, place, within = 'html') {
  await expect(page.locator('[data-loading]:visible')).toHaveCount(0);
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await page.evaluate(
      () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
    );
    const axe = new AxeBuilder({ page })
      .setLegacyMode()
      .include(within)
      .options({ resultTypes: ['violations'] });
    const { violations, passes, incomplete } = await (colorScheme === 'dark'
      ? axe.withRules('color-contrast')
      : axe
    ).analyze();
    const faults = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html.slice(0, 160)} ${node.any[0]?.message ?? ''}`),
      );
    expect(passes.length + incomplete.length, `axe checked something in ${place}`).toBeGreaterThan(0);
    expect.soft(faults, `${place}, ${colorScheme}`).toEqual([]);
  }
}

async function auditTabs(page, region) {
  for (const tab of await page
    .getByRole('region', { name: region, exact: true })
    .getByRole('tablist')
    .first()
    .getByRole('tab')
    .all()) {
    await tab.click();
    await audit(page, `${region}, ${await tab.textContent()}`, `section[aria-label=${region}]`);
  }
}

test('the studio has no serious fault', async ({ tableread, page }) => {
  const odo = await tableread.open('odo');
  await odo.say('How much is the crossing?');
  await audit(page, 'Studio');
  await auditTabs(page, 'Editor');
  await auditTabs(page, 'Inspector');
  for (const name of ['Share', 'Show an image', 'Microphone settings']) {
    await odo.root.getByRole('button', { name, exact: true }).click();
    await audit(page, name, '[role=dialog]');
    await page.keyboard.press('Escape');
  }
});

test('the other pages have no serious fault', async ({ page, server }) => {
  await page.goto(`${server.url}/?character=odo`);
  await page.getByLabel('Password').fill(server.password);
  await audit(page, 'Sign in');
  await page.keyboard.press('Enter');
  for (const name of ['Pages', 'Settings']) {
    const links = page.getByRole('navigation', { name }).getByRole('link').filter({ hasNotText: 'Studio' });
    await expect(links.first()).toBeVisible();
    for (const link of await links.all()) {
      await link.click();
      await audit(page, await link.textContent());
    }
  }
});

test('the demo page has no serious fault', async ({ tableread, server, page }) => {
  await page.setViewportSize({ width: 390, height: 780 });
  const { url, id } = await server.createShare('odo', { passcode: 'lantern' });
  const visitor = await tableread.openDemo(url, { enter: 'none' });
  await page.getByLabel('Passcode').fill('lantern');
  await audit(page, 'Welcome');
  await page.getByRole('button', { name: 'Type instead' }).click();
  await visitor.say('What does it cost?');
  await page.getByRole('button', { name: 'Comment on this reply' }).last().click();
  await audit(page, 'Conversation');
  await server.api('DELETE', `/api/shares/${id}`);
  await expect(page.getByRole('alert')).toBeVisible();
  await audit(page, 'Revoked');
});
