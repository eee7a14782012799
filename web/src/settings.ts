import type { App } from './app';
import { attempt, button, closeDialog, element, showDialog } from './dom';
import { tools } from './workers';

const SWITCHES = {
  expandedRam: '32 KB of memory',
  diskBasic: 'Disk BASIC, for the drive A:',
  externalDisplay: 'External display',
} as const;

export async function showSettings(app: App): Promise<void> {
  const switches = Object.entries(SWITCHES).map(([key, label]) => {
    const box = element('input', { type: 'checkbox', checked: app.options[key as keyof typeof SWITCHES] });
    box.onchange = () => attempt(() => app.restart({ [key]: box.checked }));
    return element('label', {}, box, label);
  });
  const names = await tools.countries();
  const country = element('select', {}, new Option('as the program needs', ''), ...names.map((name) => new Option(name)));
  country.value = app.options.country;
  country.onchange = () => attempt(() => app.restart({ country: country.value }));
  const startCold = async (): Promise<void> => {
    await app.restart({}, { state: null, listing: null });
    closeDialog();
  };
  showDialog(
    'Settings',
    element('p', { className: 'faint' }, 'A change restarts the machine and keeps its memory. Run adds whatever a program needs.'),
    element('label', {}, 'Character set', country),
    element('h3', {}, 'HX-20'),
    ...switches,
    element('h3', {}, 'Memory'),
    element('p', {}, 'A cold start empties the memory of this machine, and leaves a copy on the drive.'),
    button('Cold start', startCold),
  );
}
