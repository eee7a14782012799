import { expect } from '@playwright/test';

import { atPrompt, downloadRow, enter, link, log, press, runText, test } from './site';

test('the first visit runs an example, and the gallery runs the others', async ({ page, site }) => {
  await page.goto(site.url);
  await expect(log(page)).toContainText('Hello');
  await press(page, /^serpent/);
  await expect(page.getByLabel('System')).toHaveValue('ptbasic');
  await expect(page.locator('#screen-text')).toContainText(/score/i);
});

test('all four systems answer, and BREAK stops an endless loop at full speed', async ({ page, site }) => {
  for (const system of ['hx20', 'qx10', 'ptbasic', 'forth']) {
    const isForth = system === 'forth';
    await page.goto('about:blank');
    await page.goto(link(site, system, isForth ? ': T 111 2 * . BEGIN 0 UNTIL ; T' : '10 PRINT 111*2\n20 GOTO 20'));
    await expect(log(page)).toContainText('222');
    await press(page, 'Speed');
    await expect(page.locator('#status')).toContainText('full speed');
    await page.keyboard.press('Control+c');
    await enter(page, isForth ? '111 3 * .' : 'PRINT 111*3');
    await expect(log(page)).toContainText('333');
  }
});

test('the pace is the original’s', async ({ page, site }) => {
  await page.goto(link(site, 'hx20', '10 INPUT "GO";A$:FOR I=1 TO 1300:NEXT:PRINT "DONE"'));
  await expect(log(page)).toContainText('GO');
  const began = Date.now();
  await enter(page, '');
  await expect(log(page)).toContainText('DONE');
  // An empty loop makes 649 passes a second.
  expect(Date.now() - began).toBeGreaterThan(1900);
});

test('a paste is typed, a key stays down until it is released, and a hint names the page’s controls', async ({ page, site }) => {
  await atPrompt(page, site);
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', 'PRINT “PASTED”;111*2\r\n');
    document.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
  });
  await expect(log(page)).toContainText('PASTED 222');
  await enter(page, 'FILES "A:"');
  await expect(page.locator('#notice')).toContainText('under Settings');
  await runText(page, '10 POKE 126,128:POKE 32,247:PRINT "GO"\n20 IF PEEK(34)<>253 THEN 20\n30 PRINT "DOWN"\n40 IF PEEK(34)<>255 THEN 40\n50 PRINT "UP"');
  await expect(log(page)).toContainText('GO');
  await page.keyboard.down('i');
  await expect(log(page)).toContainText('DOWN');
  await page.waitForTimeout(600);
  await expect(log(page)).not.toContainText('UP');
  await page.keyboard.up('i');
  await expect(log(page)).toContainText('UP');
});

test('tones are played at their pitch', async ({ page, site }) => {
  await page.addInitScript(() => {
    window.OscillatorNode = class extends OscillatorNode {
      override start(): void {
        document.body.dataset.hertz = String(Math.round(this.frequency.value));
        super.start();
      }
    };
  });
  await page.goto(link(site, 'hx20', '10 INPUT "GO";A$\n20 SOUND 13,2:GOTO 20'));
  await expect(log(page)).toContainText('GO');
  await enter(page, '');
  await expect(page.locator('body')).toHaveAttribute('data-hertz', /^8(79|8[01])$/);
});

test('the external display appears, and the screen and the paper save as PNG', async ({ page, site }) => {
  await page.goto(link(site, 'hx20', '10 LPRINT "PAPER":SCREEN 1,0:PRINT "ON THE TV"'));
  await expect(page.getByRole('img', { name: 'External display' })).toBeVisible();
  await press(page, 'Save…');
  for (const [name, width] of [['The screen', 512], ['The paper', 720]] as const) {
    const png = await downloadRow(page, name);
    expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', width]);
  }
});

test('an error shows its statement', async ({ page, site }) => {
  await page.goto(link(site, 'hx20', '10 A=1:B=A/0'));
  await expect(page.locator('#excerpt')).toContainText('10 A=1:B=A/0\n       ^^^^^');
});

test('the keyboard alone gets everywhere, and the manual can be searched', async ({ page, site }) => {
  await atPrompt(page, site);
  const tabTo = async (id: string, key: string): Promise<void> => {
    for (let presses = 0; presses < 20 && (await page.evaluate(() => document.activeElement?.id)) !== id; presses++) await page.keyboard.press(key);
    await expect(page.locator(`#${id}`)).toBeFocused();
  };
  await tabTo('editor', 'Tab');
  await page.keyboard.press('Tab');
  await expect(page.locator('#gallery button').first()).toBeFocused();
  await tabTo('show-manual', 'Shift+Tab');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('searchbox')).toBeFocused();
  await page.keyboard.type('PSET');
  await press(page.getByRole('article'), /^hx20-basic: *PSET/);
  await expect(page.getByRole('cell', { name: /^PSET/ }).first()).toBeInViewport();
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 375, height: 740 }, hasTouch: true, isMobile: true });

  test('the page fits, and the machine’s keyboard can be touched', async ({ page, site }) => {
    await page.goto(link(site, 'hx20', '10 INPUT "GO";A$:PRINT "GOT ";A$'));
    await expect(log(page)).toContainText('GO');
    const keyboard = page.getByRole('group', { name: "The machine's keyboard" });
    for (const name of ['Q', 'SHIFT', '1', 'RETURN']) await keyboard.getByRole('button', { name, exact: true }).tap();
    await expect(log(page)).toContainText('GOT Q!');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    expect((await page.getByRole('img', { name: 'LCD' }).boundingBox())?.width).toBeGreaterThan(300);
  });
});
