// The built site, served from a sub-folder by a server that knows no more than any other does.

import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { test as base, expect, type Locator, type Page } from '@playwright/test';

export const DIST = join(import.meta.dirname, '../dist');
export const REPOSITORY = join(import.meta.dirname, '../..');
const FOLDER = '/some/folder/';
const TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

export interface Site {
  url: string;
  /** What has been asked for, by name. */
  served: Map<string, Buffer>;
  /** Stands for publishing another version. */
  rewrite: (name: string, contents: Buffer) => Buffer;
  stop: () => void;
}

export const test = base.extend<{ site: Site }>({
  site: async ({ context }, use) => {
    const server = createServer((request, response) => {
      const name = request.url?.slice(FOLDER.length) || 'index.html';
      readFile(join(DIST, name)).then(
        (contents) => {
          site.served.set(name, contents);
          response.writeHead(200, { 'content-type': TYPES[extname(name)] ?? 'application/octet-stream' }).end(site.rewrite(name, contents));
        },
        () => response.writeHead(404).end(),
      );
    });
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`;
    const site: Site = { url, served: new Map(), rewrite: (_, contents) => contents, stop: () => server.close().closeAllConnections() };
    // Every test also checks that the page asks no other host, throws nothing and keeps to its policy.
    const faults: string[] = [];
    context.on('request', (request) => !request.url().replace(/^blob:/, '').startsWith(new URL(url).origin) && faults.push(request.url()));
    context.on('weberror', (error) => faults.push(error.error().message));
    // Typing over coloured text makes Chromium itself try an inline style, which the policy rightly refuses.
    context.on('console', (message) => /^(?!Applying inline style).*Content Security Policy/.test(message.text()) && faults.push(message.text()));
    await use(site);
    site.stop();
    expect(faults).toEqual([]);
  },
});

export function compressedSize(files: Buffer[]): number {
  return files.reduce((sum, file) => sum + gzipSync(file).length, 0);
}

export function link(site: Site, system: string, text: string): string {
  return `${site.url}#system=${system}&text=${encodeURIComponent(text)}`;
}

export const log = (page: Page): Locator => page.getByRole('log');
export const editor = (page: Page): Locator => page.getByRole('textbox', { name: 'Program' });
export const press = (scope: Page | Locator, name: string | RegExp): Promise<void> => scope.getByRole('button', { name }).first().click();

/** Visits for the first time, and stops the example. */
export async function atPrompt(page: Page, site: Site): Promise<void> {
  await page.goto(site.url);
  await expect(log(page)).toContainText('Hello');
  await page.keyboard.press('Control+c');
}

/** Types a line at the machine. */
export async function enter(page: Page, line: string): Promise<void> {
  await page.getByRole('application').focus();
  await page.keyboard.type(`${line}\n`);
}

export async function runText(page: Page, text: string): Promise<void> {
  await editor(page).fill(text);
  await page.keyboard.press('F5');
}

export async function drop(page: Page, name: string, contents: Buffer): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([name, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (code) => code.charCodeAt(0))], name));
      return transfer;
    },
    [name, contents.toString('base64')] as const,
  );
  await page.locator('body').dispatchEvent('drop', { dataTransfer });
}

/** What the button in a dialog's row downloads. */
export async function downloadRow(page: Page, name: string, label = 'Download'): Promise<Buffer> {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page.getByRole('group', { name }), label)]);
  return readFile(await download.path());
}
