// Reading the files off a tape recording.

import { transfer } from 'comlink';

import type { App } from '../app';
import { button, closeDialog, download, element, row, showDialog, tell } from '../dom';
import type { Rescue, Rescued } from '../types';
import { tools } from '../workers';
import { foundRow } from './rows';

/** Ten samples to the shortest cycle, and half the memory of a CD's rate. */
const RATE = 22_050;
const FRAMES_A_PIECE = 5 * RATE;
const CONDITIONS = ['good', 'repaired', 'lost'] as const;

async function decodeSound(file: File): Promise<AudioBuffer> {
  try {
    return await new OfflineAudioContext(1, 1, RATE).decodeAudioData(await file.arrayBuffer());
  } catch {
    throw new Error('this browser cannot decode its sound, or not so much of it. Convert it to WAV, or use `coldstart tape extract`');
  }
}

/** Null if the user has closed the dialog meanwhile. */
async function decodeTape(sound: AudioBuffer, progress: HTMLProgressElement): Promise<Rescue | null> {
  const channels = Array.from({ length: sound.numberOfChannels }, (_, index) => sound.getChannelData(index));
  await tools.beginRescue(sound.sampleRate, channels.length);
  for (let start = 0; start < sound.length; start += FRAMES_A_PIECE) {
    if (!progress.checkVisibility()) return null;
    const frames = new Float32Array(Math.min(FRAMES_A_PIECE, sound.length - start) * channels.length);
    channels.forEach((samples, channel) =>
      samples.subarray(start, start + FRAMES_A_PIECE).forEach((sample, index) => (frames[index * channels.length + channel] = sample)),
    );
    await tools.feedRescue(transfer(frames, [frames.buffer]));
    progress.value = Math.min(1, (start + FRAMES_A_PIECE) / sound.length);
  }
  return tools.finishRescue();
}

function blockPicture(blocks: Rescued['blocks']): HTMLElement {
  const counts = CONDITIONS.map((condition) => `${blocks.filter((block) => block === condition).length} ${condition}`);
  const cells = blocks.map((condition, number) => element('i', { className: `block ${condition}`, title: `Block ${number}: ${condition}` }));
  return element('div', { className: 'blocks', role: 'img', ariaLabel: `Blocks: ${counts.join(', ')}` }, ...cells);
}

export async function rescue(app: App, file: File): Promise<void> {
  const progress = element('progress', { max: 1, ariaLabel: 'Reading the tape' });
  showDialog(file.name, progress);
  const result = await decodeTape(await decodeSound(file), progress);
  if (!result) return;
  if (result.files.length === 0) throw new Error(`no HX-20 file was found on it: ${result.heard}`);
  const rows = result.files.map(({ found, blocks }) =>
    foundRow(app, found, button('Download', () => download(found.name, found.contents)), blockPicture(blocks)),
  );
  const legend = CONDITIONS.flatMap((condition) => [element('i', { className: `block ${condition}` }), ` ${condition}  `]);
  const insert = async (): Promise<void> => {
    await app.changeFiles(({ tape }) => ({ tape: [...tape, ...result.files.map((rescued) => rescued.file)] }));
    closeDialog();
    tell('The files are on your tape, where LOAD finds them.');
  };
  showDialog(file.name, progress, ...rows, row('', '', element('span', {}, ...legend), button('Copy to my tape', insert)));
}
