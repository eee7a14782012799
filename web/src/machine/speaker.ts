// Plays the machine's tones as square waves.

import type { Tone } from '../types';

/** In seconds. A tune starts this late, so that its next note is known before it is due. */
const LEAD = 0.06;
/** A note due later than this has lost step with the device, and is played now. */
const FURTHEST_AHEAD = 0.5;
const LEVEL = 0.12;

export class Speaker {
  private context: AudioContext | null = null;
  private last: OscillatorNode | null = null;
  private lastEnd = 0;
  /** The device's time less the machine's. */
  private offset = 0;

  constructor() {
    // A browser plays nothing until the user has touched the page.
    for (const gesture of ['pointerup', 'keydown']) {
      addEventListener(gesture, () => void (this.context ??= new AudioContext()).resume(), { capture: true });
    }
  }

  play({ start, length, hertz }: Tone): void {
    const { context } = this;
    if (context?.state !== 'running') return;
    const ahead = start + this.offset - context.currentTime;
    if (ahead < 0 || ahead > FURTHEST_AHEAD) this.offset = context.currentTime + LEAD - start;
    const due = start + this.offset;
    this.silence(due);
    if (hertz <= 0 || hertz >= context.sampleRate / 2) return;
    this.last = new OscillatorNode(context, { type: 'square', frequency: hertz });
    this.last.connect(new GainNode(context, { gain: LEVEL })).connect(context.destination);
    this.lastEnd = due + length;
    this.last.start(due);
    this.last.stop(this.lastEnd);
  }

  /** Cuts the last note short. */
  silence(at = 0): void {
    if (at < this.lastEnd) this.last?.stop(at);
    this.last = null;
  }
}
