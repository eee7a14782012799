// The buttons and variables that show while a program is paused.

import { element, part } from '../dom';
import type { Pause } from '../types';
import { machineWorker } from '../workers';

const KEYS: Record<string, string | undefined> = { F8: 'continue', F10: 'over' };

export function showPause(pause: Pause | null): void {
  part('debugger').hidden = !pause;
  if (!pause) return;
  part('pause-reason').textContent = pause.reason;
  part('variables').replaceChildren(...pause.variables.flatMap(([name, value]) => [element('dt', {}, name), element('dd', {}, value)]));
}

export function listenToDebugPanel(): void {
  for (const button of part('debugger').querySelectorAll('button')) {
    button.onclick = () => void machineWorker.resume(button.dataset.step ?? '');
  }
  // In the capturing phase, as the machine has function keys of its own.
  const onKey = (event: KeyboardEvent): void => {
    const step = KEYS[event.key];
    if (step === undefined || part('debugger').hidden) return;
    event.preventDefault();
    event.stopPropagation();
    void machineWorker.resume(step);
  };
  addEventListener('keydown', onKey, { capture: true });
}
