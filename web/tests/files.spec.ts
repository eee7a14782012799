import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from '@playwright/test';

import { REPOSITORY, atPrompt, downloadRow, drop, editor, enter, log, press, test } from './site';

const sample = (name: string): Buffer => readFileSync(join(REPOSITORY, 'crates/media/tests/samples', name));

test('a listing, an archive and a tokenized file open in the editor', async ({ page, site }) => {
  await atPrompt(page, site);
  await drop(page, 'wide.bas', Buffer.from('\ufeff10 PRINT 111*2\r\n', 'utf16le'));
  await expect(editor(page)).toContainText('10 PRINT 111*2');
  await drop(page, 'packed.bas.gz', gzipSync('10 PRINT 111*3\n'));
  await expect(editor(page)).toContainText('10 PRINT 111*3');
  await drop(page, 'TOKENS.BAS', sample('TOKENS.BAS'));
  await expect(page.getByLabel('System')).toHaveValue('qx10');
  await expect(editor(page)).toContainText(/^10 /);
});

test('a disk image lists its files, which can be copied to the drive', async ({ page, site }) => {
  await atPrompt(page, site);
  await drop(page, 'disk.img', sample('disk-start.img'));
  await expect(page.getByRole('dialog').getByRole('group', { name: /\.BAS/ }).first()).toContainText('Run');
  await press(page, 'Copy to my drive');
  await expect(page.getByRole('alert')).toContainText('Copied');
  await press(page, 'My files');
  await expect(page.getByRole('dialog').getByRole('group', { name: /\.BAS/ }).first()).toContainText('Delete');
});

test('a program goes to tape, plays aloud, and is rescued from that recording', async ({ page, site }) => {
  const text = '10 PRINT 111*6\n';
  await atPrompt(page, site);
  await editor(page).fill(text);
  await press(page, 'Save…');
  expect((await downloadRow(page, 'The program')).toString()).toBe(text);
  const wav = await downloadRow(page, 'A tape of it');
  await press(page, 'Play aloud');
  await expect.poll(() => page.locator('audio').evaluate((audio: HTMLAudioElement) => audio.duration)).toBeGreaterThan(10);
  await press(page, 'Close');
  await editor(page).fill('');

  await drop(page, 'side-a.wav', wav);
  await expect(page.getByRole('progressbar')).toHaveJSProperty('value', 1);
  await expect(page.getByRole('img', { name: 'Blocks: 3 good, 0 repaired, 0 lost' })).toBeVisible();
  expect((await downloadRow(page, 'HELLO', 'Text')).toString()).toBe(text);
  await press(page.getByRole('dialog'), 'Run');
  await expect(log(page)).toContainText('666');

  await drop(page, 'side-a.wav', wav);
  await press(page, 'Copy to my tape');
  await expect(page.getByRole('alert')).toContainText('on your tape');
  await enter(page, 'NEW\nRUN "HELLO"');
  await expect(log(page)).toContainText(/666[^]*666/);
});

test('a lost block shows as lost, and silence is explained', async ({ page, site }) => {
  await atPrompt(page, site);
  await press(page, 'Save…');
  const wav = await downloadRow(page, 'A tape of it');
  await press(page, 'Close');
  await drop(page, 'worn.wav', Buffer.from(wav).fill(0, Math.floor(wav.length * 0.3), Math.floor(wav.length * 0.5)));
  await expect(page.getByRole('img', { name: /^Blocks: .* [1-9] lost/ })).toBeVisible();
  await expect(page.getByRole('dialog')).toContainText('DAMAGED');
  await drop(page, 'blank.wav', wav.fill(0, 44));
  await expect(page.getByRole('alert')).toContainText(/blank.wav: no HX-20 file.*silen/i);
});
