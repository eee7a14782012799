// The extension's settings.

import * as vscode from "vscode";

import { type MachineOptions, type SystemSetting, systemOf } from "./launching";

function settings(resource?: vscode.Uri): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("coldstart", resource);
}

/** The coldstart program. */
export function executable(): string {
  return settings().get<string>("path", "").trim() || "coldstart";
}

/** What the settings, and the language of a file that is open, say about its machine. */
export function machineFor(path: string): MachineOptions {
  const wanted = vscode.Uri.file(path).fsPath;
  const document = vscode.workspace.textDocuments.find(({ uri }) => uri.scheme === "file" && uri.fsPath === wanted);
  const system = systemOf(document?.languageId, settings().get<SystemSetting>("system", "auto"));
  const machine: MachineOptions = system === undefined ? {} : { system };
  for (const option of ["ram", "diskBasic", "country"]) {
    const value = settings().get<string | number | boolean>(option, "auto");
    if (value && value !== "auto") {
      machine[option] = value === true ? value : String(value);
    }
  }
  return machine;
}

export function ownRunArguments(file: vscode.Uri): string[] {
  return settings(file).get<string[]>("runArguments", []);
}
