// The module is compiled once and runs in two workers, so that neither a program nor a long job can freeze the page.

import { wrap } from 'comlink';

import moduleUrl from '../../wasm/pkg/coldstart_bg.wasm?url';
import type { MachineWorker } from './machine';
import type { ToolsWorker } from './tools';

export const machineWorker = wrap<MachineWorker>(new Worker(new URL('./machine.ts', import.meta.url), { type: 'module' }));
export const tools = wrap<ToolsWorker>(new Worker(new URL('./tools.ts', import.meta.url), { type: 'module' }));

export async function startWorkers(): Promise<void> {
  const response = await fetch(moduleUrl);
  if (!response.ok) throw new Error(`The machines could not be loaded: the server says ${response.status}.`);
  // Not every file server gives the type that compiling from a stream insists on.
  const module = await WebAssembly.compile(await response.arrayBuffer());
  await Promise.all([machineWorker.init(module), tools.init(module)]);
}
