// The worker that runs the machine. When to run it is the module's decision.

import { expose } from 'comlink';

import { initSync, Session } from '../../wasm/pkg/coldstart';
import type { Changes, DriveFile, Frame, KeyPress, Memory, Options, Pause, TapeFile } from '../types';

export type MachineEvent =
  | { frame: Frame }
  | { changes: Changes; options: Options }
  | { pause: Pause | null }
  | { listing: string }
  | { failure: string };

/** While a program runs, its memory and files are handed over for storing this often, in milliseconds. */
const STORE_INTERVAL = 150;

let running: { session: Session; options: Options } | null = null;
let listener: (event: MachineEvent) => unknown = () => undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
let storeTimer: ReturnType<typeof setTimeout> | undefined;
/** A frame waits until the page has drawn the last, so that a slow page gets no backlog. */
let isDrawing = false;
/** A message comes round at once, where a timer of zero takes 4 ms. */
const soon = new MessageChannel();
let isComingRound = false;

soon.port1.onmessage = () => {
  isComingRound = false;
  turn();
};

function wakeIn(milliseconds: number): void {
  clearTimeout(timer);
  if (milliseconds > 0) {
    timer = setTimeout(turn, Math.ceil(milliseconds));
  } else if (!isComingRound) {
    isComingRound = true;
    soon.port2.postMessage(null);
  }
}

function turn(): void {
  const WHILE_DRAWING = 1;
  if (!running) return;
  const { session } = running;
  try {
    session.advance();
    const frame = isDrawing ? null : (session.frame() as Frame | null);
    if (frame) {
      isDrawing = true;
      void Promise.resolve(listener({ frame })).finally(() => (isDrawing = false));
    }
    const pause = session.takePause() as Pause | null | undefined;
    if (pause !== undefined) listener({ pause });
    const listing = session.takeListing();
    if (listing !== undefined) listener({ listing });
    storeTimer ??= setTimeout(storeChanges, STORE_INTERVAL);
    wakeIn(Math.max(session.timeToWait(), isDrawing ? WHILE_DRAWING : 0));
  } catch (error) {
    running = null;
    listener({ failure: String(error) });
  }
}

function storeChanges(): unknown {
  clearTimeout(storeTimer);
  storeTimer = undefined;
  if (!running) return;
  const changes = running.session.takeChanges() as Changes;
  return (changes.memory ?? changes.drive ?? changes.tape) && listener({ changes, options: running.options });
}

/** Does something to the machine, which then gets a turn. */
function act(action: (session: Session) => void): void {
  if (running) action(running.session);
  wakeIn(0);
}

const worker = {
  init(module: WebAssembly.Module): void {
    initSync({ module });
  },

  listen(newListener: typeof listener): void {
    listener = newListener;
  },

  /** Settles once the page has all that there is to store. */
  async flush(): Promise<void> {
    await storeChanges();
  },

  async switchOff(): Promise<void> {
    running?.session.switchOff();
    const stored = storeChanges();
    running?.session.free();
    running = null;
    await stored;
  },

  switchOn(options: Options, memory: Memory, drive: DriveFile[], tape: TapeFile[]): void {
    running = { session: new Session(options, memory), options };
    worker.setFiles(drive, tape);
  },

  setFiles(drive: DriveFile[], tape: TapeFile[]): void {
    act((session) => {
      session.setDrive(drive);
      session.setTape(tape);
    });
  },

  run: (text: string, previous: string): void => act((session) => session.run(text, previous)),
  keyDown: (key: KeyPress): void =>
    act((session) => session.keyDown(key.name, key.place, key.control, key.alt, key.shift, key.repeat)),
  setBreakpoints: (lines: number[]): void => act((session) => session.setBreakpoints(Uint32Array.from(lines))),
  resume: (how: string): void => act((session) => session.resume(how)),
  keyUp: (place?: string): void => act((session) => session.keyUp(place)),
  press: (name: string): void => act((session) => session.act(name)),
  paste: (text: string): void => act((session) => session.paste(text)),
  point: (x?: number, y?: number): void => act((session) => session.point(x, y)),
};

export type MachineWorker = typeof worker;
expose(worker);
