// Ways for a program or a picture to leave the page.

import type { App } from '../app';
import { button, byId, download, element, row, showDialog } from '../dom';
import { downloadPicture } from '../machine/pictures';
import { linkTo } from '../share';
import type { Bytes, Picture, Program } from '../types';
import { tools } from '../workers';

function stem({ name }: Program): string {
  return name.replace(/^.*[/\\]|\.[^.]*$/g, '') || 'program';
}

export function downloadText(program: Program): void {
  download(`${stem(program)}.${program.system === 'forth' ? 'fth' : 'bas'}`, program.text);
}

async function recording(app: App): Promise<Bytes> {
  return tools.recording(await tools.tapeFiles(app.options, { ...app.program, name: stem(app.program) }));
}

async function playAloud(app: App): Promise<void> {
  const src = URL.createObjectURL(new Blob([await recording(app)], { type: 'audio/wav' }));
  const player = element('audio', { src, controls: true });
  const command = app.options.system === 'forth' ? 'CASS 1 LOAD' : 'LOAD "CAS1:"';
  const steps = `Connect the headphone socket to the HX-20's EAR socket and turn the volume well up. Type ${command} there, then press play.`;
  showDialog('Play to a real HX-20', element('p', {}, steps), player);
  const stop = (): void => {
    player.pause();
    URL.revokeObjectURL(src);
  };
  byId('dialog', HTMLDialogElement).addEventListener('close', stop, { once: true });
}

export function showSave(app: App): void {
  const hasTape = ['hx20', 'forth'].includes(app.options.system);
  const picture = (name: string, source: Picture | null): HTMLElement[] =>
    source ? [row(`The ${name}`, 'as a PNG picture', button('Download', () => downloadPicture(`${name}.png`, source)))] : [];
  const saveTape = async (): Promise<void> => download(`${stem(app.program)}.wav`, await recording(app));
  showDialog(
    'Save',
    row('The program', 'as text', button('Download', () => downloadText(app.program))),
    ...(hasTape ? [row('A tape of it', 'as a WAV recording', button('Play aloud', () => playAloud(app)), button('Download', saveTape))] : []),
    ...picture('screen', app.view.screen),
    ...picture('paper', app.view.paper),
  );
}

export async function showShare(app: App): Promise<void> {
  const link = element('input', { type: 'text', readOnly: true, value: await linkTo(app.program), ariaLabel: 'Link' });
  const note = element('p', { role: 'status' }, 'The whole program is in this link. No server holds it.');
  const copy = async (): Promise<void> => {
    link.select();
    await navigator.clipboard.writeText(link.value);
    note.textContent = 'Copied.';
  };
  showDialog('Share', note, link, ...('clipboard' in navigator ? [button('Copy', copy, 'primary')] : []));
  link.select();
}
