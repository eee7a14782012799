// Ties the workspace, the machine and the editor together.

import { proxy } from 'comlink';

import { byId, closeDialog, messageOf, part, tell } from './dom';
import { showPause } from './editor/debug-panel';
import { Editor } from './editor/editor';
import { withFiles } from './files/drive';
import { MachineView } from './machine/view';
import type { DriveFile, Memory, Options, Program, System, TapeFile } from './types';
import { machineWorker } from './workers';
import type { MachineEvent } from './workers/machine';
import type { Workspace } from './workspace';

const DRAFTS_KEPT = 30;
const COLD: Memory = { state: null, listing: null };

/** Forth and HX-20 BASIC share a machine, and so its memory. */
export function machineOf(system: System): System {
  return system === 'forth' ? 'hx20' : system;
}

export class App {
  readonly view = new MachineView();
  readonly editor: Editor;
  /** Changes to the machine take turns, so that none meets one that is half switched on. */
  private lastChange: Promise<unknown> = Promise.resolve();
  private isOn = false;
  private breakpoints: number[] = [];

  constructor(
    readonly workspace: Workspace,
    /** Whether a text can be had again, and so needs no draft when it is replaced. */
    private readonly isExample: (text: string) => boolean,
  ) {
    this.editor = new Editor(workspace.contents.editor?.text ?? '', {
      options: () => this.options,
      changed: (text) => workspace.set('editor', { ...this.program, text }),
      breakpointsChanged: (lines) => {
        this.breakpoints = lines;
        void machineWorker.setBreakpoints(lines);
      },
    });
    void machineWorker.listen(proxy((event: MachineEvent) => this.handle(event)));
  }

  get options(): Options {
    return this.workspace.contents.options;
  }

  /** What the editor holds. */
  get program(): Program {
    const { name, text } = this.workspace.contents.editor ?? { name: 'program', text: '' };
    return { name, text, system: this.options.system };
  }

  /** Switches the machine off and on again. `memory` replaces what it has kept. */
  restart(changed: Partial<Options> = {}, memory?: Memory): Promise<void> {
    return this.inTurn(() => this.switchOn(changed, memory));
  }

  /** Puts a program into the editor, and switches to its system. */
  async edit(program: Program): Promise<void> {
    const old = this.program;
    if (old.text.trim() !== '' && old.text !== program.text && !this.isExample(old.text)) {
      const others = this.workspace.contents.drafts.filter((draft) => draft.text !== old.text);
      this.workspace.set('drafts', [old, ...others].slice(0, DRAFTS_KEPT));
    }
    this.workspace.set('editor', program);
    part('program-name').textContent = program.name;
    this.editor.setText(program.text);
    closeDialog();
    await this.inTurn(async () => {
      if (!this.isOn || program.system !== this.options.system) await this.switchOn({ system: program.system });
    });
  }

  /** Runs what the editor holds, or first puts `program` there. */
  async run(program?: Program): Promise<void> {
    if (program) await this.edit(program);
    await this.inTurn(async () => {
      const { system, text } = this.program;
      const { lastRun } = this.workspace.contents;
      this.view.speaker.silence();
      await machineWorker.setBreakpoints(this.breakpoints);
      await machineWorker.run(text, lastRun[system] ?? text);
      this.workspace.set('lastRun', { ...lastRun, [system]: text });
      part('machine').focus();
    });
  }

  /** Changes the drive or the tape, once the machine's own changes to them are in. */
  changeFiles(change: (files: { drive: DriveFile[]; tape: TapeFile[] }) => { drive?: DriveFile[]; tape?: TapeFile[] }): Promise<void> {
    return this.inTurn(async () => {
      await machineWorker.flush();
      const { contents } = this.workspace;
      const { drive, tape } = change(contents);
      if (drive) this.workspace.set('drive', drive);
      if (tape) this.workspace.set('tape', tape);
      await machineWorker.setFiles(contents.drive, contents.tape);
    });
  }

  /** Keeps a machine's memory as files on the drive, before something replaces it. */
  backUpMemory(system: System): void {
    const { memory, drive } = this.workspace.contents;
    const { state, listing } = memory[machineOf(system)] ?? COLD;
    const files = state ? [{ name: 'MEMORY.BAK', contents: state }] : [];
    if (listing !== null) files.push({ name: 'PROGRAM.BAK', contents: new TextEncoder().encode(listing) });
    this.workspace.set('drive', withFiles(drive, files));
  }

  private inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.lastChange.then(change);
    this.lastChange = done.catch(() => undefined);
    return done;
  }

  private async switchOn(changed: Partial<Options>, newMemory?: Memory): Promise<void> {
    await machineWorker.switchOff();
    this.view.speaker.silence();
    const { contents } = this.workspace;
    const options = { ...this.options, ...changed };
    const machine = machineOf(options.system);
    this.workspace.set('options', options);
    this.editor.refresh();
    this.handle({ pause: null });
    byId('system', HTMLSelectElement).value = options.system;
    part('program-name').textContent = this.program.name;
    if (newMemory) {
      this.backUpMemory(machine);
      this.workspace.set('memory', { ...contents.memory, [machine]: newMemory });
    }
    try {
      await machineWorker.switchOn(options, contents.memory[machine] ?? COLD, contents.drive, contents.tape);
    } catch (error) {
      this.backUpMemory(machine);
      tell(`The stored memory cannot be used: ${messageOf(error)}. A copy is on the drive, under My files.`);
      await machineWorker.switchOn(options, COLD, contents.drive, contents.tape);
    }
    this.isOn = true;
  }

  private handle(event: MachineEvent): void {
    if ('frame' in event) {
      this.view.show(event.frame);
    } else if ('changes' in event) {
      const { memory, drive, tape } = event.changes;
      if (memory) this.workspace.set('memory', { ...this.workspace.contents.memory, [machineOf(event.options.system)]: memory });
      if (drive) this.workspace.set('drive', drive);
      if (tape) this.workspace.set('tape', tape);
    } else if ('pause' in event) {
      showPause(event.pause);
      this.editor.markPause(event.pause?.place ?? null);
    } else if ('listing' in event) {
      void this.edit({ ...this.program, text: event.listing });
    } else {
      tell(`The machine has stopped with an internal error (${event.failure}). Reload the page; your files are kept.`);
    }
  }
}
