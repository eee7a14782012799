import type { App } from '../app';
import { button, element, row } from '../dom';
import type { Found } from '../types';
import { downloadText } from './save';

/** A dialog's row for a file that was found. A program can be read, run, edited and downloaded as text. */
export function foundRow(app: App, { name, contents, program, notes }: Found, ...rest: HTMLElement[]): HTMLElement {
  const detail = [`${contents.length} bytes`, ...notes].join('; ');
  if (!program) return row(name, detail, ...rest);
  const named = { ...program, name };
  const listing = element('details', {}, element('summary', {}, 'Listing'), element('pre', { tabIndex: 0 }, program.text));
  const actions = [button('Run', () => app.run(named), 'primary'), button('Edit', () => app.edit(named)), button('Text', () => downloadText(named))];
  return row(name, detail, ...actions, ...rest, listing);
}
