// A panel beside the editor, with the page that `apsc derive` draws. It follows its file's saves.

import type { ChildProcess } from "node:child_process";
import * as vscode from "vscode";
import { fileName, start } from "./apsc";

export type Kind = "Evaluation" | "Typing";

/** The page has no script and loads nothing, and this holds it to that. */
const POLICY = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`;

/** The page follows the editor's theme, and not the system's. */
const THEME = `<style>body { color-scheme: dark; } .vscode-light, .vscode-high-contrast-light { color-scheme: light; }</style>`;

interface Subject {
  apsc: string;
  document: vscode.TextDocument;
  kind: Kind;
}

export class DerivationPanel {
  private panel: vscode.WebviewPanel | undefined;
  private subject: Subject | undefined;
  private child: ChildProcess | undefined;

  show(subject: Subject): void {
    this.subject = subject;
    this.panel ??= this.createPanel();
    this.panel.title = `${subject.kind} of ${fileName(subject.document)}`;
    this.panel.reveal(undefined, true);
    this.redraw();
  }

  /** Draws the tree again: after a change to `document` if one is given, or else in any case. */
  redraw(document?: vscode.TextDocument): void {
    const { panel, subject } = this;
    if (
      !panel ||
      !subject ||
      (document && document.uri.toString() !== subject.document.uri.toString())
    ) {
      return;
    }
    this.child?.kill();
    const flags = subject.kind === "Typing" ? ["--typing"] : [];
    const child = start(
      subject.apsc,
      ["derive", "--format=html", "--color=never", ...flags],
      document ?? subject.document,
    );
    this.child = child;
    let [page, errors] = ["", ""];
    child.stdout.on("data", (text: string) => (page += text));
    child.stderr.on("data", (text: string) => (errors += text));
    child.on("error", (error) => (errors += error.message));
    child.on("close", () => {
      if (this.child === child) {
        panel.webview.html = withPolicy(page || `<!DOCTYPE html><pre>${escapeHtml(errors)}</pre>`);
      }
    });
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      "apsc.derivation",
      "Derivation",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: false, localResourceRoots: [], enableFindWidget: true },
    );
    panel.onDidDispose(() => {
      this.child?.kill();
      this.panel = this.subject = this.child = undefined;
    });
    return panel;
  }
}

function withPolicy(page: string): string {
  return page.replace(/^(<!DOCTYPE html>)?/i, (start) => start + POLICY + THEME);
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${String(character.charCodeAt(0))};`);
}
