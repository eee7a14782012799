import { deflateRawSync } from 'node:zlib';
import { expect } from '@playwright/test';

import { atPrompt, drop, editor, enter, link, log, press, test } from './site';

test('a shared link runs on a machine of its own, and leaves what is stored alone', async ({ page, site }) => {
  await atPrompt(page, site);
  await editor(page).fill('10 PRINT "♥";111+111:SAVE "T"');
  await press(page, 'Share');
  const shared = await page.getByRole('textbox', { name: 'Link' }).inputValue();
  await press(page, 'Close');
  await editor(page).fill('10 REM MINE');
  await page.goto(shared);
  await expect(page.getByRole('alert')).toContainText('came in a link');
  await expect(log(page)).toContainText('♥ 222');
  await editor(page).fill('10 REM THEIRS');
  await press(page, 'Go to my machine');
  await expect(editor(page)).toHaveText('10 REM MINE');
  await press(page, 'My files');
  await expect(page.getByRole('group', { name: 'The whole tape' })).toHaveCount(0);
});

test('a link written by hand may keep its plus and percent signs', async ({ page, site }) => {
  await page.goto(`${site.url}#system=hx20&text=10%20A%=111+222:PRINT%20A%`);
  await expect(log(page)).toContainText('333');
});

test('a link that is too big, damaged or for no system says so', async ({ page, site }) => {
  const huge = deflateRawSync(Buffer.alloc(50 << 20, ' ')).toString('base64url');
  for (const [fragment, cause] of [
    [`system=hx20&z=${huge}`, 'limit of 256 KB'],
    [`system=hx20&z=${huge.slice(0, 20)}`, 'cut short'],
    ['system=c64&text=10', 'not one of'],
  ] as const) {
    await page.goto('about:blank');
    await page.goto(`${site.url}#${fragment}`);
    await expect(page.getByRole('alert')).toContainText(cause);
  }
});

test('program text and file names stay text', async ({ page, site }) => {
  const markup = '<b id=bold>X</b>';
  await page.goto(link(site, 'hx20', `10 PRINT "${markup}":GOTO 9:REM ${markup}`));
  await expect(log(page)).toContainText(markup);
  await expect(page.locator('#excerpt')).toContainText(markup);
  await enter(page, `KEY 1,"<b id=bold>"`);
  await expect(page.locator('#function-keys')).toContainText('<b id=bold>');
  await drop(page, `${markup}.pdf`, Buffer.from('%PDF-1.4\n'));
  await expect(page.getByRole('alert')).toContainText(`${markup}.pdf: it is a document in PDF`);
  await expect(page.locator('#bold')).toHaveCount(0);
  await expect(page.locator('meta[http-equiv]')).toHaveAttribute('content', /^default-src 'none'; (?!.*unsafe-inline)/);
});
