// The extension's settings.

import * as vscode from "vscode";

import { type System, type SystemSetting, systemOf } from "./launching";

function settings(resource?: vscode.Uri): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("coldstart", resource);
}

/** The coldstart program. */
export function executable(): string {
  return settings().get<string>("path", "").trim() || "coldstart";
}

export function systemSetting(): SystemSetting {
  return settings().get<SystemSetting>("system", "auto");
}

/** The system of a file, which need not be open. */
export function systemFor(path: string): System | undefined {
  const wanted = vscode.Uri.file(path).fsPath;
  const document = vscode.workspace.textDocuments.find(({ uri }) => uri.scheme === "file" && uri.fsPath === wanted);
  return systemOf(document?.languageId, systemSetting());
}

export function ownRunArguments(file: vscode.Uri): string[] {
  return settings(file).get<string[]>("runArguments", []);
}
