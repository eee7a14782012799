// Starting `coldstart dap`, and completing its launch configurations.

import * as path from "node:path";
import * as vscode from "vscode";

import { LANGUAGES } from "./launching";
import { executable, machineFor } from "./settings";

export const adapterFactory: vscode.DebugAdapterDescriptorFactory = {
  createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(executable(), ["dap"]),
};

export function configurationFor(file: vscode.Uri): vscode.DebugConfiguration {
  return { type: "coldstart", request: "launch", name: `Debug ${path.basename(file.fsPath)}`, program: file.fsPath };
}

export const configurationProvider: vscode.DebugConfigurationProvider = {
  /** F5 without a launch.json debugs the open file. */
  resolveDebugConfiguration(_folder, configuration) {
    const document = vscode.window.activeTextEditor?.document;
    if (configuration.request || document?.uri.scheme !== "file" || !LANGUAGES.has(document.languageId)) {
      return configuration;
    }
    return { ...configuration, ...configurationFor(document.uri) };
  },

  resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
    const program: unknown = configuration.program;
    if (typeof program !== "string") {
      return configuration;
    }
    const given: unknown = configuration.cwd;
    const cwd = path.resolve(folder?.uri.fsPath ?? path.dirname(program), typeof given === "string" ? given : ".");
    const file = path.resolve(cwd, program);
    return { ...machineFor(file), ...configuration, program: file, cwd };
  },
};
