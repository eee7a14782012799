// Starts the page: with a link's program, with what the visitor left, or at the first visit with an example.

import { App } from './app';
import { attempt, button, byId, closeDialog, messageOf, onClick, tell } from './dom';
import { listenToDebugPanel } from './editor/debug-panel';
import { showMyFiles } from './files/my-files';
import { listenForFiles } from './files/open';
import { showSave, showShare } from './files/save';
import { EXAMPLES, showGallery } from './gallery';
import { listenToInput } from './machine/input';
import { buildTouchKeyboard } from './machine/touch-keyboard';
import { keepOffline } from './offline';
import { showSettings } from './settings';
import { holdsProgram, readLink } from './share';
import type { System } from './types';
import { machineWorker, startWorkers, tools } from './workers';
import { Workspace } from './workspace';

function connectControls(app: App): void {
  const system = byId('system', HTMLSelectElement);
  system.onchange = () => attempt(() => app.restart({ system: system.value as System }));
  onClick('run', () => app.run());
  onClick('restart', () => app.restart());
  onClick('share', () => showShare(app));
  onClick('show-save', () => showSave(app));
  onClick('show-files', () => showMyFiles(app));
  onClick('show-settings', () => showSettings(app));
  onClick('show-manual', async () => (await import('./manual')).showManual('browser'));
  onClick('close-dialog', closeDialog);
  // The machine has an F5 of its own, and takes that first.
  addEventListener('keydown', (event) => {
    if (event.key !== 'F5' || event.ctrlKey || event.defaultPrevented) return;
    event.preventDefault();
    attempt(() => app.run());
  });
  addEventListener('hashchange', () => void machineWorker.flush().then(() => location.reload()));
  // A page that comes back from the browser's history has given its workspace up.
  addEventListener('pageshow', (event) => event.persisted && location.reload());
  document.addEventListener('visibilitychange', () => void machineWorker.flush());
  listenToInput();
  listenToDebugPanel();
  listenForFiles(app);
}

async function runLink(app: App): Promise<void> {
  tell('This program came in a link. It has a machine of its own, and nothing here is kept.', button('Go to my machine', () => (location.hash = '')));
  try {
    const { system, contents } = await readLink(location.hash);
    const { program, notes } = await tools.readProgram(system ? { system } : {}, contents);
    if (!program) throw new Error(notes.join('; '));
    await app.edit({ ...program, name: 'shared' });
  } catch (error) {
    tell(`The link cannot be opened: ${messageOf(error)}.`);
    return app.restart();
  }
  await app.run();
}

async function start(): Promise<void> {
  const isLink = holdsProgram(location.hash);
  buildTouchKeyboard();
  const [workspace] = await Promise.all([isLink ? Workspace.temporary() : Workspace.open(), startWorkers()]);
  const app = new App(workspace, (text) => EXAMPLES.some((example) => example.text === text));
  connectControls(app);
  attempt(async () => {
    if (isLink) await runLink(app);
    else if (workspace.contents.editor) await app.restart().then(() => byId('machine', HTMLElement).focus());
    else await app.run(EXAMPLES.find((example) => example.name === 'hello'));
  });
  await showGallery(app);
  await keepOffline();
}

attempt(start);
