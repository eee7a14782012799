// Hands the keyboard, the buttons and the light pen to the machine. What a key means is the module's business.

import { byId, part } from '../dom';
import { machineWorker } from '../workers';

/** Tab must leave the machine, and pasting, copying and zooming must go on working. */
function isForBrowser(event: KeyboardEvent): boolean {
  const key = event.key.toLowerCase();
  const isCopying = key === 'c' && getSelection()?.isCollapsed === false;
  if (event.ctrlKey && !event.altKey && (isCopying || ['v', '+', '-', '=', '0'].includes(key))) return true;
  return event.metaKey || ['tab', 'f11', 'f12'].includes(key) || (event.shiftKey && key === 'insert');
}

function listenToKeyboard(machine: HTMLElement): void {
  // A Mac's Option key makes characters, such as the @ of a German keyboard.
  const isMac = navigator.userAgent.includes('Mac OS');
  machine.addEventListener('keydown', (event) => {
    if (isForBrowser(event)) return;
    event.preventDefault();
    const { key: name, code: place, ctrlKey: control, altKey, shiftKey: shift, repeat } = event;
    void machineWorker.keyDown({ name, place, control, alt: altKey && !isMac, shift, repeat });
  });
  machine.addEventListener('keyup', (event) => void machineWorker.keyUp(event.code));
  machine.addEventListener('blur', () => void machineWorker.keyUp());
  document.addEventListener('paste', (event) => {
    if (document.activeElement !== machine) return;
    event.preventDefault();
    void machineWorker.paste(event.clipboardData?.getData('text/plain') ?? '');
  });
}

function listenToButtons(machine: HTMLElement): void {
  // The case's keys are all on the keyboard too, so Tab need not visit them.
  machine.querySelectorAll('button').forEach((key) => (key.tabIndex = -1));
  document.addEventListener('click', ({ target }) => {
    const name = target instanceof Element ? target.closest<HTMLElement>('[data-act]')?.dataset.act : undefined;
    if (name === undefined) return;
    void machineWorker.press(name);
    machine.focus({ preventScroll: true });
  });
  part('overlay').addEventListener('click', () => void machineWorker.press('back'));
}

/** The pointer is the QX-10's light pen while it is down. */
function listenToPen(screen: HTMLCanvasElement): void {
  const [WIDTH, HEIGHT] = [640, 400];
  const point = ({ offsetX, offsetY, buttons }: PointerEvent): void => {
    const x = Math.floor((offsetX / screen.clientWidth) * WIDTH);
    const y = Math.floor((offsetY / screen.clientHeight) * HEIGHT);
    if (buttons === 1 && x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT) void machineWorker.point(x, y);
  };
  screen.addEventListener('pointerdown', point);
  screen.addEventListener('pointermove', point);
  screen.addEventListener('pointerup', () => void machineWorker.point());
  screen.addEventListener('pointerleave', () => void machineWorker.point());
}

export function listenToInput(): void {
  listenToKeyboard(part('machine'));
  listenToButtons(part('machine'));
  listenToPen(byId('screen', HTMLCanvasElement));
}
