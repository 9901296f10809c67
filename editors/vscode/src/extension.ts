// The entry point: VS Code calls `activate` when the first APS, Exp or Fun file is opened.

import * as vscode from "vscode";
import { findApsc, LANGUAGES } from "./apsc";
import { DerivationPanel } from "./derivation";
import { run, stopRunning } from "./run";
import { Server } from "./server";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const derivation = new DerivationPanel();
  server = new Server();
  context.subscriptions.push(
    derivation,
    { dispose: stopRunning },
    fileCommand("apsc.run", async (apsc, document) => {
      if (!document.isUntitled) {
        await document.save();
      }
      run(apsc, document);
    }),
    fileCommand("apsc.showEvaluation", (apsc, document) => {
      derivation.show({ apsc, document, kind: "Evaluation" });
    }),
    fileCommand("apsc.showTyping", (apsc, document) => {
      derivation.show({ apsc, document, kind: "Typing" });
    }),
    vscode.commands.registerCommand("apsc.restart", () => server?.restart()),
    vscode.workspace.onDidSaveTextDocument((document) => {
      derivation.redraw(document);
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("apsc.path")) {
        await server?.restart();
      } else if (change.affectsConfiguration("apsc")) {
        derivation.redraw();
        await server?.sendSettings();
      }
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

/** A command on the file whose button was clicked, or else on the one being edited. */
function fileCommand(
  name: string,
  action: (apsc: string, document: vscode.TextDocument) => void | Promise<void>,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (clicked: unknown) => {
    const document =
      clicked instanceof vscode.Uri
        ? await vscode.workspace.openTextDocument(clicked)
        : vscode.window.activeTextEditor?.document;
    if (!document || !LANGUAGES.includes(document.languageId)) {
      void vscode.window.showInformationMessage("Open an APS, Exp or Fun file first.");
      return;
    }
    const apsc = findApsc();
    if (apsc !== undefined) {
      await action(apsc, document);
    }
  });
}
