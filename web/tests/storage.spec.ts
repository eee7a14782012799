import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';

import { REPOSITORY, atPrompt, downloadRow, drop, editor, enter, log, press, runText, test } from './site';

/** Once the machine has answered a last line and its memory has been handed over. */
async function settle(page: Page): Promise<void> {
  await enter(page, 'PRINT 1111*7');
  await expect(log(page)).toContainText('7777');
  await press(page, 'My files');
  await press(page, 'Close');
}

test('memory, tape, drive and the editor’s text survive a reload', async ({ page, site }) => {
  await atPrompt(page, site);
  await enter(page, 'NEW\n10 PRINT 111*2\nSAVE "T"\n10 PRINT 111*3');
  await settle(page);
  await page.getByLabel('System').selectOption('qx10');
  await expect(page.locator('#screen-text')).toContainText('Ok');
  await enter(page, '10 PRINT 111*4\nSAVE "D"\n10 PRINT 111*5\nPRINT 1111*2');
  await expect(log(page)).toContainText('2222');
  await editor(page).fill('10 REM MY TEXT');
  await settle(page);
  await page.reload();
  await expect(editor(page)).toHaveText('10 REM MY TEXT');
  await expect(page.locator('#screen-text')).toContainText('Ok');
  await enter(page, 'RUN\nRUN "D"');
  await expect(log(page)).toContainText(/555\s+444/);
  await page.getByLabel('System').selectOption('hx20');
  await expect(page.getByRole('img', { name: 'LCD' })).toBeVisible();
  await enter(page, 'RUN\nRUN "T"');
  await expect(log(page)).toContainText(/333[^]*222/);
});

test('Run replaces its own last program, and never one that was typed', async ({ page, site }) => {
  await atPrompt(page, site);
  await enter(page, 'NEW\n10 PRINT 111*9');
  await settle(page);
  for (let version = 1; version <= 6; version++) {
    await runText(page, `10 PRINT "VERSION";${version}`);
    await expect(log(page)).toContainText(`VERSION ${version}`);
  }
  await enter(page, 'LOGIN 1\nRUN');
  await expect(log(page)).toContainText('999');
  await press(page, 'From machine');
  await expect(editor(page)).toContainText('10 PRINT 111*9');
  await press(page, 'My files');
  await expect(page.getByRole('dialog')).toContainText('"VERSION";6');
});

test('the state file is the program’s own, both ways', async ({ page, site }) => {
  const original = readFileSync(join(REPOSITORY, 'crates/machines/tests/hx20-version-1.state'));
  await atPrompt(page, site);
  await drop(page, 'mine.state', original);
  await expect(page.getByRole('alert')).toContainText('has the memory in mine.state');
  await press(page, 'My files');
  await expect(page.getByRole('group', { name: 'MEMORY.BAK' })).toBeVisible();
  await press(page, 'Close');
  await enter(page, 'LOGIN 3\n10 PRINT 111*8');
  await settle(page);
  await press(page, 'My files');
  const exported = await downloadRow(page, 'hx20.state');
  expect(exported.subarray(0, 16)).toEqual(original.subarray(0, 16));
  expect(exported.includes('111')).toBe(true);
});

test('two tabs do not overwrite each other', async ({ page, context, site }) => {
  const other = await context.newPage();
  for (const [tab, text] of [[page, '10 REM FIRST'], [other, '10 REM SECOND']] as const) {
    await atPrompt(tab, site);
    await editor(tab).fill(text);
    await settle(tab);
  }
  await expect(other.getByRole('alert')).toContainText('workspace 2');
  await other.reload();
  await page.reload();
  await expect(editor(page)).toHaveText('10 REM FIRST');
  await expect(editor(other)).toHaveText('10 REM SECOND');
});

test('refused storage is told', async ({ page, site }) => {
  await page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException('refused', 'SecurityError');
    };
  });
  await atPrompt(page, site);
  await expect(page.getByRole('alert')).toContainText('refuses to store');
});

test('full storage is told', async ({ page, site }) => {
  await atPrompt(page, site);
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('full', 'QuotaExceededError');
    };
  });
  await editor(page).fill('10 REM');
  await expect(page.getByRole('alert')).toContainText('storage is full');
});

test('after one visit it works offline, and a new version still arrives', async ({ page, site }) => {
  await atPrompt(page, site);
  await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
  site.rewrite = (_, contents) => {
    const text = contents.toString('latin1').replace('<title>coldstart', '<title>newer').replace(/^const BUILD = \{"version":"/, '$&newer');
    return Buffer.from(text, 'latin1');
  };
  await page.reload();
  await expect(page).toHaveTitle('newer');
  const isInstalled = async (): Promise<boolean> => {
    const registration = await navigator.serviceWorker.ready;
    return (await caches.keys()).some((name) => name.includes('newer')) && !registration.installing && !registration.waiting;
  };
  await expect.poll(() => page.evaluate(isInstalled)).toBe(true);
  site.stop();
  await page.reload();
  await expect(page).toHaveTitle('newer');
  await expect(page.locator('#status')).toContainText('speed');
  await settle(page);
  await press(page, 'Manual');
  await expect(page.getByRole('article')).toContainText('browser');
});
