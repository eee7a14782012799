// The HX-20's keyboard to touch. SHIFT, CTRL and GRPH stay down for one key.

import { element, part } from '../dom';
import { machineWorker } from '../workers';

/** Each row without and with SHIFT. */
const ROWS = [
  ['1234567890-', '!"#$%&\'()_='],
  ['QWERTYUIOP@', 'qwertyuiop^'],
  ['ASDFGHJKL;:', 'asdfghjkl+*'],
  ['ZXCVBNM,./\\', 'zxcvbnm<>?|'],
] as const;
const ARROWS = { '←': 'ArrowLeft', '↓': 'ArrowDown', '↑': 'ArrowUp', '→': 'ArrowRight' };

const modifiers = { SHIFT: modifier('SHIFT'), CTRL: modifier('CTRL'), GRPH: modifier('GRPH') };

function modifier(label: string): HTMLButtonElement {
  const key = element('button', { className: 'named', ariaPressed: 'false', tabIndex: -1 }, label);
  key.onclick = () => (key.ariaPressed = String(key.ariaPressed !== 'true'));
  return key;
}

/** Whether a modifier is down. It comes up. */
function take(key: HTMLButtonElement): boolean {
  const isDown = key.ariaPressed === 'true';
  key.ariaPressed = 'false';
  return isDown;
}

function key(label: string, plain: string, shifted = plain, className = ''): HTMLButtonElement {
  const made = element('button', { className, ariaLabel: label, tabIndex: -1 }, label);
  if (shifted.toUpperCase() !== plain.toUpperCase()) made.prepend(element('small', {}, shifted));
  const place = `touch ${label}`;
  const press = (): void => {
    const [shift, control, alt] = [take(modifiers.SHIFT), take(modifiers.CTRL), take(modifiers.GRPH)];
    void machineWorker.keyDown({ name: shift ? shifted : plain, place, control, alt, shift, repeat: false });
  };
  const release = (): void => void machineWorker.keyUp(place);
  made.onpointerdown = press;
  made.onpointerup = made.onpointercancel = made.onpointerleave = release;
  // A screen reader clicks without a pointer.
  made.onclick = ({ pointerType, detail }) => {
    if (detail > 0 || pointerType) return;
    press();
    release();
  };
  return made;
}

export function buildTouchKeyboard(): void {
  const rows = ROWS.map(([plain, shifted]) => Array.from(plain, (name, index) => key(name, name, shifted[index])));
  const named = (label: string, name: string): HTMLButtonElement => key(label, name, name, 'named');
  rows.push([modifiers.SHIFT, modifiers.CTRL, modifiers.GRPH, ...Object.entries(ARROWS).map(([label, name]) => key(label, name))]);
  rows.push([named('ESC', 'Escape'), key('[', '[', '{'), key(']', ']', '}'), named('SPACE', ' '), named('DEL', 'Backspace')]);
  rows.at(-1)?.push(key('RETURN', 'Enter', 'Enter', 'named red'));
  part('touch-keyboard').replaceChildren(...rows.map((keys) => element('div', {}, ...keys)));
}
