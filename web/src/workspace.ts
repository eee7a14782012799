// What the visitor has, and keeping it in the browser. Each open tab has a workspace of its own.

import { openDB, type IDBPDatabase } from 'idb';

import { tell } from './dom';
import type { DriveFile, Memory, Options, Program, System, TapeFile } from './types';

export interface Contents {
  options: Options;
  /** Null before the first visit. */
  editor: Program | null;
  /** Texts that something else has replaced in the editor, newest first. */
  drafts: Program[];
  /** The text that was run last, which the next run replaces in the machine's memory. */
  lastRun: Partial<Record<System, string>>;
  /** The HX-20's is under `hx20`, for both of its languages. */
  memory: Partial<Record<System, Memory>>;
  drive: DriveFile[];
  tape: TapeFile[];
}

const STORE = 'workspaces';
/** A page that is being reloaded gets this long to let go of its workspace, in milliseconds. */
const HANDOVER = 3000;

function emptyContents(): Contents {
  const options: Options = { system: 'hx20', country: '', expandedRam: false, diskBasic: false, externalDisplay: false };
  return { options, editor: null, drafts: [], lastRun: {}, memory: {}, drive: [], tape: [] };
}

/** Whether this tab got the lock, which it then holds until the page is left. */
function lock(number: number, options: LockOptions): Promise<boolean> {
  return new Promise((resolve) => {
    const hold = (held: Lock | null): Promise<unknown> | undefined => {
      resolve(held !== null);
      return held ? new Promise((release) => addEventListener('pagehide', release)) : undefined;
    };
    navigator.locks.request(`coldstart workspace ${number}`, options, hold).catch(() => resolve(false));
  });
}

/** The workspace that this tab had before a reload, or else the first that no other tab has. */
async function claimNumber(): Promise<number> {
  const MOST_TABS = 100;
  // Plain HTTP has no locks. There the newest tab takes over, and the older one notices when it next writes.
  if (!('locks' in navigator)) return 1;
  const earlier = Number(sessionStorage.getItem('workspace'));
  if (earlier > 0 && (await lock(earlier, { signal: AbortSignal.timeout(HANDOVER) }))) return earlier;
  for (let number = 1; number <= MOST_TABS; number++) {
    if (await lock(number, { ifAvailable: true })) {
      sessionStorage.setItem('workspace', String(number));
      return number;
    }
  }
  throw new Error('no workspace is free');
}

export class Workspace {
  readonly contents = emptyContents();
  private database: IDBPDatabase | null = null;
  private number = 0;
  private readonly owner = Math.random();
  /** What has changed and is not yet stored. */
  private readonly unstored = new Set<keyof Contents>();
  private hasWarned = false;

  /** One that neither reads nor writes the browser's storage. */
  static temporary(): Workspace {
    return new Workspace();
  }

  static async open(): Promise<Workspace> {
    const workspace = new Workspace();
    try {
      await workspace.load();
    } catch {
      tell('This browser refuses to store anything, so your work is lost when the page closes. Download it under My files.');
    }
    return workspace;
  }

  private async load(): Promise<void> {
    this.number = await claimNumber();
    const database = await openDB('coldstart', 1, { upgrade: (created) => void created.createObjectStore(STORE) });
    const { store } = database.transaction(STORE);
    for (const key of Object.keys(this.contents)) {
      const value: unknown = await store.get([this.number, key]);
      if (value !== undefined) Object.assign(this.contents, { [key]: value });
    }
    await database.put(STORE, this.owner, [this.number, 'owner']);
    this.database = database;
    if (this.number > 1) {
      tell(`This is workspace ${this.number}. It has its own memory and files, so it cannot overwrite those of another tab.`);
    }
  }

  set<K extends keyof Contents>(key: K, value: Contents[K]): void {
    this.contents[key] = value;
    this.unstored.add(key);
    this.store().catch((error: unknown) => {
      const isFull = error instanceof DOMException && error.name === 'QuotaExceededError';
      if (!this.hasWarned) {
        tell(`The browser's storage ${isFull ? 'is full' : 'has failed'}, so your changes are not kept. Download them under My files.`);
      }
      this.hasWarned = true;
    });
  }

  private async store(): Promise<void> {
    if (!this.database) return;
    const { store, done } = this.database.transaction(STORE, 'readwrite');
    const write = async (): Promise<(keyof Contents)[]> => {
      if ((await store.get([this.number, 'owner'])) !== this.owner) {
        this.database = null;
        tell('Another tab has taken over your files, so changes here are not kept. Download them under My files.');
        return [];
      }
      const keys = [...this.unstored];
      await Promise.all(keys.map((key) => store.put(this.contents[key], [this.number, key])));
      return keys;
    };
    const before = { ...this.contents };
    const [keys] = await Promise.all([write(), done]);
    // What has changed again meanwhile is still to be stored, and so is everything after a failure.
    for (const key of keys) if (before[key] === this.contents[key]) this.unstored.delete(key);
    this.hasWarned = false;
  }
}
