import { expect } from '@playwright/test';

import { atPrompt, editor, log, press, test } from './site';

test('the editor colours tokens as the machine reads them, and offers a fix', async ({ page, site }) => {
  await atPrompt(page, site);
  await editor(page).fill('10 TOTAL=1');
  await expect(page.locator('.token-keyword').first()).toHaveText('TO');
  await editor(page).fill('10 PRINT "♥🚗":FOR I=1 TO 1O:NEXT');
  await expect(page.locator('.cm-lintRange-error')).toHaveText('1O');
  await press(page, /^\d problem/);
  await press(page, /Change `1O` to `10`/);
  await expect(editor(page)).toHaveText('10 PRINT "♥🚗":FOR I=1 TO 10:NEXT');
  await expect(page.locator('#problems')).toBeHidden();
});

test('it completes keywords and explains them', async ({ page, site }) => {
  await atPrompt(page, site);
  await editor(page).fill('');
  await page.keyboard.type('10 SOUN');
  await page.getByRole('option', { name: 'SOUND' }).click();
  await expect(editor(page)).toHaveText('10 SOUND');
  await page.locator('.token-keyword', { hasText: 'SOUND' }).hover();
  await expect(page.locator('.help')).toContainText(/^SOUND \w+/);
});

test('a breakpoint pauses the program, which can be stepped and shows its variables', async ({ page, site }) => {
  await atPrompt(page, site);
  await editor(page).fill('10 DIM B(2):B(1)=5:A=111\n20 A=A*2:GOSUB 40\n30 PRINT A:END\n40 A=A*2:RETURN');
  await page.locator('.breakpoints .cm-gutterElement').nth(1).click();
  await press(page, /Run/);
  const variables = page.getByLabel('Variables');
  await expect(page.locator('.paused')).toHaveText('A=A*2');
  await expect(variables).toContainText('111');
  await expect(variables).toContainText('0, 5, 0');
  await page.keyboard.press('F10');
  await expect(page.locator('.paused')).toHaveText('GOSUB 40');
  await press(page, 'Step over');
  await expect(variables).toContainText('444');
  await press(page, 'Continue');
  await expect(log(page)).toContainText('444');
  await expect(variables).toBeHidden();
});
