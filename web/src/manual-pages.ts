// The manual's pages by name, in Markdown, and the terms that must go with every copy of the fonts.

import licence from '../../LICENSE?raw';

const pages = import.meta.glob<string>('../../docs/*.md', { query: '?raw', import: 'default', eager: true });
const fonts = import.meta.glob<string>('../../crates/hardware/src/**/LICENSE.txt', { query: '?raw', import: 'default', eager: true });

export const PAGES: Record<string, string> = {
  ...Object.fromEntries(Object.entries(pages).map(([path, text]) => [path.replace(/^.*\/|\.md$/g, ''), text])),
  licenses: ['# Licences', ...[licence, ...Object.values(fonts)].map((text) => '```\n' + text + '\n```')].join('\n\n'),
};
