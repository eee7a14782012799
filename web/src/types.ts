// The values that cross to and from the module. Their other halves are in web/wasm/src.

export const SYSTEMS = ['hx20', 'forth', 'qx10', 'ptbasic'] as const;
export type System = (typeof SYSTEMS)[number];
export type Bytes = Uint8Array<ArrayBuffer>;

export interface Options {
  system: System;
  /** Empty for the one that a program needs. */
  country: string;
  expandedRam: boolean;
  diskBasic: boolean;
  externalDisplay: boolean;
}

export interface Picture {
  width: number;
  /** Row after row, as indexes into the palette. */
  pixels: Bytes;
  palette: [number, number, number][];
}

export interface Span {
  text: string;
  accent: boolean;
}

/** In seconds. Only the differences between starts mean anything. */
export interface Tone {
  start: number;
  length: number;
  hertz: number;
}

export interface Panel {
  caption: string;
  virtualScreen: Span[][];
  functionKeys: string[];
  tapeName: string;
  tapeCounter: number;
  display: Picture | null;
}

export interface Frame {
  machine: string;
  language: string;
  picture: Picture | null;
  text: string;
  panel: Panel | null;
  status: string;
  notice: string | null;
  excerpt: Span[][];
  overlay: { title: string; lines: Span[][] } | null;
  /** The paper, console text and tones since the last frame. */
  paper: Picture | null;
  console: string;
  tones: Tone[];
}

export interface KeyPress {
  /** As `KeyboardEvent.key`. */
  name: string;
  /** Identifies the key until it comes up. */
  place: string;
  control: boolean;
  alt: boolean;
  shift: boolean;
  repeat: boolean;
}

export interface Memory {
  /** A state file, in the program's own format. */
  state: Bytes | null;
  /** The program of a machine whose battery does not keep that. */
  listing: string | null;
}

export interface DriveFile {
  name: string;
  contents: Bytes;
}

/** The module's other fields are its own business. */
export interface TapeFile {
  label: string;
  contents: Bytes;
}

export interface Changes {
  memory: Memory | null;
  drive: DriveFile[] | null;
  tape: TapeFile[] | null;
}

export interface Program {
  name: string;
  system: System;
  text: string;
}

/** A file, or one of those in an archive, on a disk or on a tape. */
export interface Found {
  name: string;
  contents: Bytes;
  program: Omit<Program, 'name'> | null;
  /** What was repaired, or why it is no program. */
  notes: string[];
}

export type Opened =
  | { kind: 'program' | 'archive' | 'disk'; files: Found[]; warnings?: string[] }
  | { kind: 'state'; system: System };

export interface Rescued {
  found: Found;
  file: TapeFile;
  blocks: ('good' | 'repaired' | 'lost')[];
}

/** What a recording gave, and what its sound is. */
export interface Rescue {
  files: Rescued[];
  heard: string;
}

/** Something about a part of the editor's text. */
export interface Marked<T> {
  from: number;
  to: number;
  value: T;
}

export interface Findings {
  tokens: Marked<string>[];
  diagnostics: Marked<{ severity: 'error' | 'warning' | 'info'; message: string; fixes: Marked<{ title: string; text: string }>[] }>[];
  size: string;
}

export type Suggestion = Marked<{ label: string; help: string }>;

export interface Pause {
  reason: string;
  /** A line from 1, and columns in it. */
  place: { line: number; from: number; to: number } | null;
  variables: [name: string, value: string][];
}
