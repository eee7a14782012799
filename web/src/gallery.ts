// The example programs, each with a picture that its own machine draws.

import type { App } from './app';
import { button, byId, element, part } from './dom';
import { drawLcd, drawPicture } from './machine/pictures';
import { SYSTEMS, type Program } from './types';
import { tools } from './workers';

/** The machine's seconds after which the picture is taken. */
const PICTURE_TIME: Record<string, number> = { hello: 60, maze: 60, ripples: 120, multifont: 30, cannon: 30 };
const USUAL_PICTURE_TIME = 4;

const sources = import.meta.glob<string>('../../examples/*/*', { query: '?raw', import: 'default', eager: true });

export const EXAMPLES: Program[] = SYSTEMS.flatMap((system) =>
  Object.entries(sources).flatMap(([path, text]) => {
    const name = new RegExp(`/${system}/(\\w+)\\.\\w+$`).exec(path)?.[1];
    return name === undefined ? [] : [{ name, system, text }];
  }),
);

/** The comment on its first line, without advice about the command line. */
function summary({ text }: Program): string {
  return (text.split('\n', 1)[0] ?? '').replace(/^(\d+ REM|\()|\(\D*--.*$|\)$/g, '').trim();
}

export async function showGallery(app: App): Promise<void> {
  const cards = EXAMPLES.map((example) => {
    const isLcd = example.system === 'hx20' || example.system === 'forth';
    const canvas = element('canvas', { className: isLcd ? 'lcd' : '', ariaHidden: 'true' });
    const system = [...byId('system', HTMLSelectElement).options].find((option) => option.value === example.system);
    const card = button(canvas, () => app.run(example));
    card.append(element('strong', {}, example.name, ' ', element('small', {}, system?.text ?? '')), summary(example));
    part('gallery').append(element('li', {}, card));
    return { example, canvas, isLcd };
  });
  for (const { example, canvas, isLcd } of cards) {
    const picture = await tools.preview(example, PICTURE_TIME[example.name] ?? USUAL_PICTURE_TIME);
    if (isLcd) drawLcd(canvas, picture);
    else drawPicture(canvas, picture, 1);
  }
}
