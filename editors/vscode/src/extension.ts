// Starts `scam lsp` for SCAM files and makefiles, and starts it again when asked to.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { serverCommand } from "./program";

const documentSelector = [
  { scheme: "file", language: "scam" },
  { scheme: "untitled", language: "scam" },
  { scheme: "file", language: "makefile" },
];

let client: LanguageClient | undefined;

/** The last start or stop. Each waits for the one before, so that only one server runs. */
let lastChange = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("SCAM");
  const restart = () =>
    enqueue(async () => {
      await stop();
      await start(output);
    });
  context.subscriptions.push(
    output,
    vscode.commands.registerCommand("scam.restartServer", restart),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration("scam.path")) {
        await restart();
      }
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return enqueue(stop);
}

function enqueue(change: () => Promise<void>): Promise<void> {
  lastChange = lastChange.then(change, change);
  return lastChange;
}

async function start(outputChannel: vscode.OutputChannel): Promise<void> {
  const setting = vscode.workspace.getConfiguration("scam").get("path", "");
  const command = serverCommand(setting, vscode.workspace.workspaceFolders?.[0]?.uri.fsPath);
  const server = { command, args: ["lsp"] };
  client = new LanguageClient("scam", "SCAM", server, { documentSelector, outputChannel });
  try {
    await client.start();
  } catch (error) {
    void vscode.window.showErrorMessage(
      `Cannot start "${command} lsp". Install scam, or set scam.path. ${String(error)}`,
    );
  }
}

async function stop(): Promise<void> {
  const old = client;
  client = undefined;
  if (old?.isRunning()) {
    await old.dispose();
  }
}
