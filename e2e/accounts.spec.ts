import type { Page } from '@playwright/test';
import { expect, type TablereadServer, test } from './fixture/index.ts';

async function signIn(page: Page, url: string, username: string, password = ''): Promise<void> {
  await page.goto(url);
  await page.getByLabel('Username').fill(username);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Sign in' }).click();
}

const asAdmin = (page: Page, server: TablereadServer, tab: string) =>
  signIn(page, `${server.url}/settings/${tab}`, 'admin', server.password);

async function canSignIn({ url }: TablereadServer, username: string, password: string): Promise<boolean> {
  return (await fetch(`${url}/token`, { method: 'POST', body: new URLSearchParams({ username, password }) }))
    .ok;
}

test('an admin adds, promotes, resets and deletes a user, who can change their own password', async ({
  page,
  browser,
  server,
}) => {
  await asAdmin(page, server, 'users');
  await page.getByRole('button', { name: 'Add user' }).click();
  await page.getByLabel('Username').fill('admin');
  await page.getByLabel('Password', { exact: true }).fill('first password');
  await page.getByRole('button', { name: 'Add', exact: true }).click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('already');
  await page.getByLabel('Username').fill('writer');
  await page.keyboard.press('Enter');
  await expect(page.getByLabel('Role of writer')).toHaveValue('designer');

  const theirs = await browser.newPage();
  await signIn(theirs, `${server.url}/settings/users`, 'writer', 'first password');
  await expect(theirs.getByText('For admins')).toBeVisible();
  await theirs.getByRole('link', { name: 'Account' }).click();
  await theirs.getByLabel('New password', { exact: true }).fill('second password');
  for (const [current, again, outcome] of [
    ['first password', 'a slip', /differ/],
    ['not my password', 'second password', /not your current password/],
    ['first password', 'second password', /Password saved/],
  ] as const) {
    await theirs.getByLabel('Current password').fill(current);
    await theirs.getByLabel('New password again').fill(again);
    await theirs.getByRole('button', { name: 'Change password' }).click();
    await expect(theirs.getByText(outcome)).toBeVisible();
  }
  await theirs.reload();
  await expect(theirs.getByText('Signed in as writer')).toBeVisible();
  await theirs.close();
  expect(await canSignIn(server, 'writer', 'second password')).toBe(true);

  await page.getByLabel('Role of writer').selectOption('admin');
  await expect(page.getByLabel('Role of writer')).toHaveValue('admin');
  await page.getByRole('button', { name: 'Reset the password of writer' }).click();
  await page.getByLabel('New password').fill('third password');
  await page.getByRole('button', { name: 'Reset', exact: true }).click();
  await expect(page.getByText('Password reset.')).toBeVisible();
  expect(await canSignIn(server, 'writer', 'third password')).toBe(true);

  await page.getByRole('button', { name: 'Delete writer' }).click();
  await page.getByRole('button', { name: 'Delete', exact: true }).click();
  await expect(page.getByLabel('Role of writer')).toHaveCount(0);
  expect(await canSignIn(server, 'writer', 'third password')).toBe(false);
});

test('a new API key is shown once, and works until it is revoked', async ({ page, server }) => {
  await server.putCharacter('keyed', { name: 'Keyed' });
  await asAdmin(page, server, 'keys');
  await page.getByRole('button', { name: 'New key' }).click();
  await page.getByLabel('Label').fill('<b>Night build</b>');
  await page.getByLabel('Default character', { exact: true }).selectOption('keyed');
  await page.getByRole('button', { name: 'Create' }).click();
  const apiKey = await page.getByLabel('API key', { exact: true }).inputValue();
  const status = async () =>
    (await fetch(`${server.url}/api/me`, { headers: { authorization: `Basic ${apiKey}` } })).status;
  expect(await status()).toBe(200);
  await page.getByRole('button', { name: 'Done' }).click();
  await expect(page.getByLabel('Default character of <b>Night build</b>')).toHaveValue('keyed');
  expect(await page.content()).not.toContain(apiKey);

  await page.getByRole('button', { name: 'Revoke <b>Night build</b>' }).click();
  await page.getByRole('button', { name: 'Revoke', exact: true }).click();
  await expect(page.getByText('Key revoked.')).toBeVisible();
  expect(await status()).toBe(401);
});

test('retention warns before it deletes, and is kept', async ({ page, server }) => {
  await asAdmin(page, server, 'retention');
  await page.getByLabel('Days to keep demo-link conversations').fill('30');
  await expect(page.getByText('cannot be undone')).toBeVisible();
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByText('Retention saved.')).toBeVisible();
  await page.reload();
  await expect(page.getByLabel('Days to keep demo-link conversations')).toHaveValue('30');
  await expect(page.getByLabel('Days to keep conversations')).toHaveValue('');
});
