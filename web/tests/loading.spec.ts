// The first load. Its time depends on how busy the host is, so it is a figure to read and only its size can fail.

import { expect } from '@playwright/test';

import { compressedSize, test } from './site';

test.use({ serviceWorkers: 'block' });

test('the first load is under 1.5 MB compressed', async ({ page, site }) => {
  await page.addInitScript(() => {
    new MutationObserver(() => {
      if (document.getElementById('screen-text')?.textContent.trim()) document.body.dataset.readyAt ??= performance.now().toFixed();
    }).observe(document, { childList: true, subtree: true });
  });
  await page.goto(site.url);
  await expect(page.getByRole('log')).toContainText('Hello');
  await expect(page.locator('.token-keyword').first()).toBeVisible();
  const size = compressedSize([...site.served.values()]);
  console.log(`first load: ${size} bytes gzipped; the machine shows text after ${(await page.locator('body').getAttribute('data-ready-at')) ?? ''} ms`);
  expect(size).toBeLessThan(1_500_000);
});
