// Types every case of tests/conformance at the module that the site has, in one of its workers. docs/testing.md has the format.

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';

import { DIST, REPOSITORY, test, type Site } from './site';

type Lines = Record<string, string[] | undefined>;
interface Job {
  options: object;
  keys: number[];
}

function readCases(folder: string): [string, Lines][] {
  const cases: [string, Lines][] = [];
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.cases'))) {
    for (const line of readFileSync(join(folder, file), 'utf8').split('\n')) {
      const lines = cases.at(-1)?.[1];
      if (line.startsWith('===')) cases.push([`${file} ${line.slice(4)}`, {}]);
      else if (lines && /^[@>|psg]/.test(line)) (lines[line.charAt(0)] ??= []).push(line.slice(2));
    }
  }
  return cases;
}

const unescape = (text: string): string => text.replace(/\{([0-9A-F]{2})\}/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

function job(system: string, lines: Lines): Job {
  const flags = (lines['@'] ?? []).join(' ');
  expect(flags.replace(/--(ram 32|disk-basic|external-display|country \w+)/g, '').trim()).toBe('');
  const options = {
    system,
    country: /--country (\w+)/.exec(flags)?.[1] ?? '',
    expandedRam: flags.includes('--ram 32'),
    diskBasic: flags.includes('--disk-basic'),
    externalDisplay: flags.includes('--external-display'),
  };
  return { options, keys: [...Buffer.from((lines['>'] ?? []).map((line) => `${unescape(line)}\n`).join(''), 'latin1')] };
}

/** Each job's answers by their marks. */
async function typeAll(page: Page, site: Site, jobs: Job[]): Promise<Record<string, string>[]> {
  const asset = (pattern: RegExp): string => `assets/${readdirSync(join(DIST, 'assets')).find((name) => pattern.test(name)) ?? ''}`;
  await page.goto(`${site.url}#text=`);
  const answers = await page.evaluate(
    async ([script, wasm, json]) => {
      const worker = new Worker(script, { type: 'module' });
      const call = (name: string, ...values: unknown[]): Promise<unknown> =>
        new Promise((resolve) => {
          worker.onmessage = ({ data }: MessageEvent<{ value: unknown }>) => resolve(data.value);
          worker.postMessage({ id: name, type: 'APPLY', path: [name], argumentList: values.map((value) => ({ type: 'RAW', value })) });
        });
      await call('init', await WebAssembly.compile(await (await fetch(wasm)).arrayBuffer()));
      const text = (bytes: Uint8Array): string => Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
      const all = [];
      for (const { options, keys, pixels } of JSON.parse(json) as (Job & { pixels?: boolean })[]) {
        const { console, printer, screen, picture } = (await call('typeRaw', options, Uint8Array.from(keys))) as import('../src/workers/tools').Answers;
        const rows = pixels ? picture.pixels.map((pixel) => (pixel ? 35 : 46)) : new Uint8Array();
        all.push({ '|': text(console), p: text(printer), s: screen.map(text).join('\n'), g: text(rows).replace(new RegExp(`.{${picture.width}}`, 'g'), '$&\n') });
      }
      return JSON.stringify(all);
    },
    [asset(/^tools-/), asset(/\.wasm$/), JSON.stringify(jobs)] as const,
  );
  return JSON.parse(answers) as Record<string, string>[];
}

function normalised(mark: string, text: string): string {
  const trimmed = text.replaceAll('\r\n', '\n').split('\n').map((line) => line.replace(mark === 'g' ? /\.+$/ : / +$/, '')).join('\n');
  return trimmed.replace('sg'.includes(mark) ? /\n+$/ : /\n$/, '');
}

for (const system of ['hx20', 'forth', 'qx10', 'ptbasic']) {
  test(`every ${system} case passes on the module`, async ({ page, site }) => {
    const cases = readCases(join(process.env.CASES ?? join(REPOSITORY, 'tests/conformance'), system));
    const answers = await typeAll(page, site, cases.map(([, lines]) => ({ ...job(system, lines), pixels: 'g' in lines })));
    const failed = cases.filter(([, lines], index) => {
      const marks = ['|', 'p', 's', 'g'].filter((mark) => mark in lines || (mark === '|' && !lines.s && !lines.g));
      const expected = (mark: string): string => (lines[mark] ?? []).map((line) => `${unescape(line)}\n`).join('');
      return marks.some((mark) => normalised(mark, expected(mark)) !== normalised(mark, answers[index]?.[mark] ?? ''));
    });
    expect(cases.length).toBeGreaterThan(100);
    expect(failed.map(([name]) => name)).toEqual([]);
  });
}

test('the deepest nesting does not overflow the browser’s stack', async ({ page, site }) => {
  const brackets = (depth: number): string => `PRINT ${'('.repeat(depth)}777${')'.repeat(depth)}`;
  const trials = [
    ['hx20', ['10 DEF FNA(X)=FNA(X):PRINT FNA(1)', 'RUN', `PRINT ${'('.repeat(240)}`, `PRINT ${'-'.repeat(240)}777`], /OM Error[^]*777/],
    ['qx10', [brackets(120), `10 ${'IF 1 THEN '.repeat(23)}GOSUB 10`, 'RUN'], /777[^]*Out of memory/],
    ['ptbasic', [brackets(55), '10 GOSUB 10', 'RUN'], /777[^]*ERROR/i],
    ['forth', [': R [ SMUDGE ] DUP IF 1 - R THEN [ SMUDGE ] ;', '60 R 777 + .'], /777/],
  ] as const;
  const answers = await typeAll(page, site, trials.map(([system, typed]) => job(system, { '>': [...typed] })));
  trials.forEach(([, , expected], index) => expect(answers[index]?.['|']).toMatch(expected));
});
