// Drawing a machine's pixels. They are drawn large, so that the browser's scaling leaves them even.

import { download, element } from '../dom';
import type { Picture } from '../types';

function sized(canvas: HTMLCanvasElement, width: number, height: number): CanvasRenderingContext2D {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d');
  if (!context) throw new Error('This browser cannot draw on a canvas.');
  return context;
}

const actualSize = element('canvas', {});

export function drawPicture(canvas: HTMLCanvasElement, { width, pixels, palette }: Picture, scale: number): void {
  const height = pixels.length / width;
  const image = new ImageData(width, height);
  const colours = new Uint32Array(Uint8Array.from(palette.flatMap((rgb) => [...rgb, 255])).buffer);
  const target = new Uint32Array(image.data.buffer);
  for (let index = 0; index < pixels.length; index++) target[index] = colours[pixels[index] ?? 0] ?? 0;
  sized(actualSize, width, height).putImageData(image, 0, 0);
  const context = sized(canvas, width * scale, height * scale);
  context.imageSmoothingEnabled = false;
  context.drawImage(actualSize, 0, 0, canvas.width, canvas.height);
}

/** Each pixel stands apart and shows faintly when off, and a dark one throws a shadow on the reflector. */
export function drawLcd(canvas: HTMLCanvasElement, { width, pixels }: Picture): void {
  const PITCH = 8;
  const LAYERS = [
    { isLit: false, shift: 0, colour: '#1c282412' },
    { isLit: true, shift: 1, colour: '#1c282450' },
    { isLit: true, shift: 0, colour: '#1c2824' },
  ];
  const context = sized(canvas, width * PITCH, (pixels.length / width) * PITCH);
  context.clearRect(0, 0, canvas.width, canvas.height);
  for (const { isLit, shift, colour } of LAYERS) {
    context.fillStyle = colour;
    pixels.forEach((pixel, index) => {
      if ((pixel !== 0) !== isLit) return;
      context.fillRect((index % width) * PITCH + shift, Math.floor(index / width) * PITCH + shift, PITCH - 1, PITCH - 1);
    });
  }
}

/** Small pictures are magnified a whole number of times. */
export async function downloadPicture(name: string, picture: Picture): Promise<void> {
  const COMFORTABLE_WIDTH = 720;
  const canvas = element('canvas', {});
  drawPicture(canvas, picture, Math.max(1, Math.floor(COMFORTABLE_WIDTH / picture.width)));
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!png) throw new Error('The picture is too large for this browser.');
  download(name, png);
}
