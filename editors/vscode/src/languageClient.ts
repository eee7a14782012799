// The client of `coldstart lsp`. The server asks for the settings itself, and is told when they change.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { LANGUAGES } from "./launching";
import { executable } from "./settings";

let client: LanguageClient | undefined;
/** The last start or stop, which the next one waits for. */
let queue: Promise<void> = Promise.resolve();

/** Starts the server, in place of any that is running. */
export function restartServer(): Promise<void> {
  queue = queue.then(stop).then(start);
  return queue;
}

export function stopServer(): Promise<void> {
  queue = queue.then(stop);
  return queue;
}

async function start(): Promise<void> {
  const command = executable();
  client = new LanguageClient(
    "coldstart",
    "coldstart",
    { command, args: ["lsp"] },
    {
      documentSelector: [...LANGUAGES.keys()].flatMap((language) => [
        { language, scheme: "file" },
        { language, scheme: "untitled" },
      ]),
    },
  );
  try {
    await client.start();
  } catch {
    void offerSetting(`Cannot start "${command} lsp". Install coldstart, or say where it is.`);
  }
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  // A client that never started refuses to stop, and has nothing left to end.
  await running?.dispose().catch(() => undefined);
}

async function offerSetting(message: string): Promise<void> {
  if ((await vscode.window.showErrorMessage(message, "Open the setting")) !== undefined) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "coldstart.path");
  }
}
