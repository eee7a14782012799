// Files that the user drops on the page or picks.

import type { App } from '../app';
import { attempt, button, byId, closeDialog, download, element, messageOf, onClick, row, showDialog, tell } from '../dom';
import type { Found, Program } from '../types';
import { tools } from '../workers';
import { withFiles } from './drive';
import { rescue } from './rescue';
import { foundRow } from './rows';

/** The limit of the program too, for anything but a recording. */
const MOST_BYTES = 16 << 20;
const START_BYTES = 8192;

export function listenForFiles(app: App): void {
  const picker = byId('file-picker', HTMLInputElement);
  const openFirst = (files: FileList | null | undefined): void => {
    const file = files?.[0];
    if (!file) return;
    if (files.length > 1) tell(`One file is opened at a time, so this is ${file.name}.`);
    attempt(() => open(app, file).catch((error: unknown) => Promise.reject(new Error(`${file.name}: ${messageOf(error)}`))));
  };
  onClick('open', () => picker.click());
  picker.onchange = () => {
    openFirst(picker.files);
    picker.value = '';
  };
  // In the capturing phase, or the editor would take a dropped file for text.
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle('dragging', event.type === 'dragover');
    if (event.type === 'drop') openFirst(event.dataTransfer.files);
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const) addEventListener(type, onDrag, { capture: true });
}

async function open(app: App, file: File): Promise<void> {
  if (await tools.isRecording(new Uint8Array(await file.slice(0, START_BYTES).arrayBuffer()))) return rescue(app, file);
  if (file.size > MOST_BYTES) throw new Error(`it is larger than the limit of ${MOST_BYTES >> 20} MB`);
  const contents = new Uint8Array(await file.arrayBuffer());
  const opened = await tools.open(file.name, contents);
  if (opened.kind === 'state') {
    await app.restart({ system: opened.system }, { state: contents, listing: null });
    tell(`The machine has the memory in ${file.name}. Its old memory is on the drive, under My files.`);
    return;
  }
  const [first, ...others] = opened.files;
  if (opened.kind !== 'disk' && first?.program && others.length === 0) {
    await app.edit({ ...first.program, name: first.name } satisfies Program);
    if (first.notes.length > 0) tell(first.notes.map((note) => `${first.name}: ${note}`).join('\n'));
  } else {
    showFiles(app, file.name, opened.files, opened.warnings ?? []);
  }
}

function showFiles(app: App, title: string, files: Found[], warnings: string[]): void {
  const copy = async (): Promise<void> => {
    await app.changeFiles(({ drive }) => ({ drive: withFiles(drive, files) }));
    closeDialog();
    tell(`Copied to the drive: ${files.length === 1 ? title : `${files.length} files`}.`);
  };
  const rows = files.map((found) => foundRow(app, found, button('Download', () => download(found.name, found.contents))));
  const last = files.length > 0 ? row('', '', button('Copy to my drive', copy)) : element('p', {}, 'No file was found in it.');
  showDialog(title, ...warnings.map((warning) => element('p', {}, warning)), ...rows, last);
}
