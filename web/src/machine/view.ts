// Shows the machine's frames.

import { byId, element, part, setText } from '../dom';
import type { Frame, Panel, Picture, Span } from '../types';
import { drawLcd, drawPicture } from './pictures';
import { Speaker } from './speaker';

/** Rows of pixels: a metre and a half of paper is kept, and its end is shown. */
const PAPER_KEPT = 4000;
const PAPER_SHOWN = 260;
const LOG_PIECES_KEPT = 300;

function showSpans(target: HTMLElement, lines: Span[][]): void {
  const node = ({ text, accent }: Span): Node | string => (accent ? element('mark', {}, text) : text);
  target.replaceChildren(...lines.flatMap((line) => [...line.map(node), '\n']));
}

function lastRows(picture: Picture, rows: number): Picture {
  return { ...picture, pixels: picture.pixels.slice(-rows * picture.width) };
}

export class MachineView {
  readonly speaker = new Speaker();
  /** The external display while it is in use, or else the machine's own screen. */
  screen: Picture | null = null;
  paper: Picture | null = null;
  private functionKeys = '';

  constructor() {
    byId('paper', HTMLCanvasElement).height = 1;
  }

  show(frame: Frame): void {
    const { panel, picture } = frame;
    part('machine').classList.toggle('is-hx20', panel !== null);
    if (picture && panel) drawLcd(byId('lcd', HTMLCanvasElement), picture);
    if (picture && !panel) drawPicture(byId('screen', HTMLCanvasElement), picture, 2);
    if (panel) this.showPanel(panel);
    if (frame.paper) this.feedPaper(frame.paper);
    this.screen = panel?.display ?? picture;
    setText(part('language'), frame.language);
    setText(part('screen-text'), frame.text);
    setText(part('status'), frame.status);
    setText(part('notice'), frame.notice ?? '');
    part('excerpt').hidden = frame.excerpt.length === 0;
    showSpans(part('excerpt'), frame.excerpt);
    part('overlay').hidden = !frame.overlay;
    setText(part('overlay-title'), frame.overlay?.title ?? '');
    showSpans(part('overlay-text'), frame.overlay?.lines ?? []);
    this.log(frame.console);
    frame.tones.forEach((tone) => this.speaker.play(tone));
  }

  private showPanel(panel: Panel): void {
    const COUNTS_A_TURN = 13;
    setText(part('virtual-caption'), panel.caption);
    showSpans(part('virtual-screen'), panel.virtualScreen);
    setText(part('tape-name'), panel.tapeName);
    setText(part('tape-counter'), String(panel.tapeCounter).padStart(panel.tapeCounter < 0 ? 0 : 4, '0'));
    part('machine').style.setProperty('--turn', `${panel.tapeCounter / COUNTS_A_TURN}turn`);
    part('display').hidden = !panel.display;
    if (panel.display) drawPicture(byId('display-screen', HTMLCanvasElement), panel.display, 3);
    if (panel.functionKeys.join('\n') === this.functionKeys) return;
    this.functionKeys = panel.functionKeys.join('\n');
    const keys = panel.functionKeys.map((text, index) => {
      const key = element('button', { tabIndex: -1 }, element('b', {}, `F${index + 1}`), text);
      key.dataset.act = `F${index + 1}`;
      return key;
    });
    part('function-keys').replaceChildren(...keys);
  }

  private feedPaper(fed: Picture): void {
    const old = this.paper?.pixels ?? [];
    const pixels = new Uint8Array(old.length + fed.pixels.length);
    pixels.set(old);
    pixels.set(fed.pixels, old.length);
    this.paper = lastRows({ ...fed, pixels }, PAPER_KEPT);
    drawPicture(byId('paper', HTMLCanvasElement), lastRows(this.paper, PAPER_SHOWN), 3);
  }

  private log(text: string): void {
    const log = part('log');
    const last = log.lastChild;
    if (text === '') return;
    // A line that comes letter by letter stays one node, and so is read out as one.
    if (last instanceof Text && !last.data.endsWith('\n') && last.length < 200) last.appendData(text);
    else log.append(text);
    if (log.childNodes.length > LOG_PIECES_KEPT) log.firstChild?.remove();
  }
}
