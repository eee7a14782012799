// The manual, with a search. This part of the page is loaded when it is first opened.

import { marked } from 'marked';

import { button, element, showDialog } from './dom';
import { PAGES } from './manual-pages';

const MOST_RESULTS = 60;
/** The smallest parts that a search finds. */
const PASSAGES = 'h1, h2, h3, p, li, tbody tr, pre';

const images = import.meta.glob<string>('../../docs/images/*', { query: '?url', import: 'default', eager: true });
const article = element('article', { tabIndex: 0 });
const search = element('input', { type: 'search', placeholder: 'Search', ariaLabel: 'Search the manual' });
const pages = new Map(Object.entries(PAGES).map(([name, text]) => [name, render(text)]));
const links = new Map([...pages.keys()].map((name) => [name, button(name, () => showPage(name))]));

/** The text is the project's own; nothing of a user's comes here. */
function render(markdown: string): HTMLElement {
  const parsed = new DOMParser().parseFromString(marked.parse(markdown, { async: false }), 'text/html').body;
  for (const image of parsed.querySelectorAll('img')) {
    image.loading = 'lazy';
    image.src = images[`../../docs/${image.getAttribute('src') ?? ''}`] ?? '';
  }
  return element('div', {}, ...parsed.childNodes);
}

function anchorOf(heading: Element): string {
  return heading.textContent.toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-');
}

function showPage(name: string, place?: Element): void {
  article.replaceChildren(pages.get(name) ?? '');
  links.forEach((link, other) => (link.ariaCurrent = String(other === name)));
  article.scrollTop = 0;
  place?.scrollIntoView();
}

function showResults(): void {
  const query = search.value.trim().toLowerCase();
  const words = query.split(/\s+/);
  const found = [...pages].flatMap(([name, page]) =>
    [...page.querySelectorAll(PASSAGES)]
      .map((place) => ({ name, place, text: place.textContent.replace(/\s+/g, ' ').trim() }))
      .filter(({ text }) => words.every((word) => text.toLowerCase().includes(word))),
  );
  // A keyword's own entry starts with it.
  const rank = ({ text }: { text: string }): number => Number(!text.toLowerCase().startsWith(query));
  const results = found.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_RESULTS).map(({ name, place, text }) => {
    const result = button(element('small', { className: 'faint' }, `${name}: `), () => showPage(name, place), 'result');
    result.append(text.slice(0, 240));
    return result;
  });
  article.replaceChildren(...(results.length > 0 ? results : ['Nothing was found.']));
}

/** Links between pages stay in the dialog. */
function followLink(event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest('a') : null;
  const href = link?.getAttribute('href');
  if (!link || !href) return;
  if (/^https?:/.test(href)) {
    Object.assign(link, { target: '_blank', rel: 'noreferrer' });
    return;
  }
  event.preventDefault();
  const [file, anchor] = href.split('#');
  const name = file ? file.replace(/^.*\/|\.md$/g, '') : [...links].find(([, page]) => page.ariaCurrent === 'true')?.[0];
  const headings = pages.get(name ?? '')?.querySelectorAll('h2, h3');
  if (name && headings) showPage(name, [...headings].find((heading) => anchorOf(heading) === anchor));
}

search.oninput = showResults;
article.onclick = followLink;

export function showManual(page: string): void {
  showDialog('Manual', element('div', { className: 'manual' }, element('nav', { ariaLabel: 'Pages' }, search, ...links.values()), article));
  showPage(page);
  search.focus();
}
