// The worker for everything but the running machine: reading files, rescuing tapes and analysing the editor's text.

import { expose } from 'comlink';

import * as core from '../../wasm/pkg/coldstart';
import type { Bytes, Findings, Found, Marked, Opened, Options, Picture, Program, Rescue, Suggestion, TapeFile } from '../types';

/** What a machine gave for typed bytes. */
export interface Answers {
  console: Bytes;
  printer: Bytes;
  screen: Bytes[];
  picture: Picture;
}

let decoder: core.TapeDecoder | null = null;

let manual: Record<string, string> = {};

function ask(options: Options, text: string, question: (document: core.Document) => unknown): unknown {
  const document = new core.Document(options, text);
  try {
    return question(document);
  } finally {
    document.free();
  }
}

const worker = {
  init(module: WebAssembly.Module): void {
    core.initSync({ module });
  },

  countries: (): string[] => core.countries(),
  isRecording: (start: Bytes): boolean => core.isRecording(start),
  open: (name: string, contents: Bytes): Opened => core.open(name, contents) as Opened,
  readProgram: (options: Partial<Options>, contents: Bytes): Found => core.readProgram(options, contents) as Found,
  preview: ({ system, text }: Program, seconds: number): Picture => core.preview({ system }, text, seconds) as Picture,
  typeRaw: (options: Partial<Options>, keys: Bytes): Answers => core.typeRaw(options, keys) as Answers,
  tapeFiles: (options: Options, { name, text }: Program): TapeFile[] => core.tapeFiles(options, name, text) as TapeFile[],
  recording: (files: TapeFile[]): Bytes => core.recording(files) as Bytes,

  setManual(pages: Record<string, string>): void {
    manual = pages;
  },

  analyse: (options: Options, text: string): Findings => ask(options, text, (document) => document.findings()) as Findings,
  hover: (options: Options, text: string, place: number): Marked<string> | null =>
    ask(options, text, (document) => document.hover(manual, place)) as Marked<string> | null,
  completions: (options: Options, text: string, place: number): Suggestion[] =>
    ask(options, text, (document) => document.completions(manual, place)) as Suggestion[],

  beginRescue(rate: number, channels: number): void {
    decoder?.free();
    decoder = null;
    decoder = new core.TapeDecoder(rate, channels);
  },

  /** The channels are interleaved. */
  feedRescue(frames: Float32Array): void {
    decoder?.push(frames);
  },

  finishRescue(): Rescue {
    const finished = decoder;
    decoder = null;
    return finished?.finish() as Rescue;
  },
};

export type ToolsWorker = typeof worker;
expose(worker);
