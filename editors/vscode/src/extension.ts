// The extension's entry, and its commands.

import * as path from "node:path";
import * as vscode from "vscode";

import { adapterFactory, configurationFor, configurationProvider } from "./debugClient";
import { restartServer, stopServer } from "./languageClient";
import { type RunMode, runArguments } from "./launching";
import { executable, ownRunArguments, machineFor } from "./settings";

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    fileCommand("coldstart.run", (file) => run(file, "terminal")),
    fileCommand("coldstart.runInWindow", (file) => run(file, "window")),
    fileCommand("coldstart.profile", (file) => run(file, "profile")),
    fileCommand("coldstart.debug", (file) =>
      vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), configurationFor(file)),
    ),
    // The server's own command, which the client registers, needs to be told the file.
    vscode.commands.registerTextEditorCommand("coldstart.renumberFile", ({ document }) => {
      vscode.commands.executeCommand("coldstart.renumber", document.uri.toString()).then(undefined, showFailure);
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("coldstart", adapterFactory),
    vscode.debug.registerDebugConfigurationProvider("coldstart", configurationProvider),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("coldstart.path")) {
        void restartServer();
      }
    }),
  );
  void restartServer();
}

export function deactivate(): Promise<void> {
  return stopServer();
}

function showFailure(cause: unknown): void {
  void vscode.window.showErrorMessage(cause instanceof Error ? cause.message : "The command failed.");
}

/** A command on the file that its button belongs to, or else the open one. The file is saved first. */
function fileCommand(name: string, action: (file: vscode.Uri) => Thenable<unknown>): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (given: unknown) => {
    const uri = given instanceof vscode.Uri ? given : vscode.window.activeTextEditor?.document.uri;
    if (uri === undefined) {
      return;
    }
    const document = await vscode.workspace.openTextDocument(uri);
    const saved = document.isDirty || document.isUntitled ? await vscode.workspace.save(uri) : uri;
    if (saved !== undefined) {
      await action(saved);
    }
  });
}

/** Runs a file as a task, so that no shell reads its name and its last screen stays. */
function run(file: vscode.Uri, mode: RunMode): Thenable<vscode.TaskExecution> {
  const folder = vscode.workspace.getWorkspaceFolder(file);
  const execution = new vscode.ProcessExecution(
    executable(),
    runArguments(file.fsPath, mode, machineFor(file.fsPath), ownRunArguments(file)),
    { cwd: folder?.uri.fsPath ?? path.dirname(file.fsPath) },
  );
  const scope = folder ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "coldstart" }, scope, path.basename(file.fsPath), "coldstart", execution);
  task.presentationOptions = { focus: mode !== "window", clear: true };
  return vscode.tasks.executeTask(task);
}
