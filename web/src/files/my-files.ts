// All that the workspace holds, for exporting and deleting.

import type { App } from '../app';
import { button, download, element, row, showDialog } from '../dom';
import type { Bytes, Memory } from '../types';
import { machineWorker, tools } from '../workers';
import { downloadText } from './save';

function section(title: string, rows: HTMLElement[]): HTMLElement[] {
  return [element('h3', {}, title), ...(rows.length > 0 ? rows : [element('p', { className: 'faint' }, 'Nothing yet.')])];
}

function fileRow(name: string, contents: Bytes, ...rest: HTMLElement[]): HTMLElement {
  return row(name, `${contents.length} bytes`, button('Download', () => download(name, contents)), ...rest);
}

function memoryRows([machine, { state, listing }]: [string, Memory]): HTMLElement[] {
  const rows = state ? [fileRow(`${machine}.state`, state)] : [];
  return listing === null ? rows : [...rows, fileRow(`${machine}.bas`, new TextEncoder().encode(listing))];
}

export async function showMyFiles(app: App): Promise<void> {
  await machineWorker.flush();
  const { memory, drive, tape, drafts } = app.workspace.contents;
  const deleteButton = (name: string, change: Parameters<App['changeFiles']>[0]): HTMLElement =>
    button('Delete', async () => {
      if (!confirm(`Delete ${name} for good?`)) return;
      await app.changeFiles(change);
      await showMyFiles(app);
    });
  const driveRows = drive.map(({ name, contents }) =>
    fileRow(name, contents, deleteButton(name, (now) => ({ drive: now.drive.filter((file) => file.name !== name) }))),
  );
  const tapeRows = tape.map(({ label, contents }, index) =>
    fileRow(label, contents, deleteButton(label, (now) => ({ tape: now.tape.toSpliced(index, 1) }))),
  );
  const exportTape = async (): Promise<void> => download('tape.wav', await tools.recording(tape));
  if (tape.length > 0) tapeRows.push(row('The whole tape', 'as a WAV recording', button('Download', exportTape)));
  const draftRows = drafts.map((draft) =>
    row(draft.name, draft.text.slice(0, 40), button('Edit', () => app.edit(draft)), button('Download', () => downloadText(draft))),
  );
  showDialog(
    'My files',
    element('p', { className: 'faint' }, 'These are kept in this browser. To bring one back, drop it on the page.'),
    ...section('Memory', Object.entries(memory).flatMap(memoryRows)),
    ...section('Drive', driveRows),
    ...section('Tape', tapeRows),
    ...section('Earlier texts of the editor', draftRows),
  );
}
