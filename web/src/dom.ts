// Building the page. Children are nodes or strings, so no text is ever read as HTML.

type Child = Node | string;

export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

export function part(id: string): HTMLElement {
  return byId(id, HTMLElement);
}

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves the node alone if it says so already, as a screen reader would repeat it. */
export function setText(node: HTMLElement, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Does something for the user, who is told if it fails. */
export function attempt(action: () => unknown): void {
  (async () => await action())().catch((error: unknown) => {
    closeDialog();
    tell(messageOf(error));
  });
}

export function button(label: Child, action: () => unknown, className = ''): HTMLButtonElement {
  return element('button', { className, onclick: () => attempt(action) }, label);
}

export function onClick(id: string, action: () => unknown): void {
  part(id).addEventListener('click', () => attempt(action));
}

/** Shows a message until it is dismissed. */
export function tell(text: string, ...actions: HTMLButtonElement[]): void {
  const MOST_MESSAGES = 4;
  const messages = part('messages');
  for (const old of [...messages.children]) if (old.firstChild?.textContent === text) old.remove();
  if (messages.children.length >= MOST_MESSAGES) messages.firstChild?.remove();
  const message = element('p', {}, element('span', {}, text), ...actions);
  message.append(button('Dismiss', () => message.remove()));
  messages.append(message);
}

export function showDialog(title: string, ...children: Child[]): void {
  const dialog = byId('dialog', HTMLDialogElement);
  part('dialog-title').textContent = title;
  part('dialog-body').replaceChildren(...children);
  if (!dialog.open) dialog.showModal();
}

export function closeDialog(): void {
  byId('dialog', HTMLDialogElement).close();
}

/** A line of a dialog: what it is about, and what can be done with that. */
export function row(name: string, detail: string, ...rest: Child[]): HTMLElement {
  const label = element('span', {}, name, ' ', element('small', {}, detail));
  return element('div', { className: 'row', role: 'group', ariaLabel: name }, label, ...rest);
}

export function download(name: string, contents: BlobPart): void {
  const KEPT_MS = 60_000;
  const href = URL.createObjectURL(new Blob([contents], { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}
