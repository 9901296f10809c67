// Running a file, with its output in a terminal.
//
// The terminal is ours and has no shell. A task would be shorter to write, but VS Code expands
// `${...}` in a task's arguments, and a file's name may contain that.

import { type ChildProcess, spawn } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";
import { fileName, start } from "./apsc";

const CTRL_C = "\x03";
/** The pause after each piece of output, so that an endless ECHO cannot flood the editor. */
const PAUSE_MILLISECONDS = 50;

let terminal: vscode.Terminal | undefined;

/** Replaces the last run, and stops it if it is still going. */
export function run(apsc: string, document: vscode.TextDocument): void {
  terminal?.dispose();
  terminal = vscode.window.createTerminal({
    name: "apsc run",
    pty: new Run(apsc, document),
    isTransient: true,
  });
  terminal.show(true);
}

export function stopRunning(): void {
  terminal?.dispose();
}

class Run implements vscode.Pseudoterminal {
  private readonly written = new vscode.EventEmitter<string>();
  readonly onDidWrite = this.written.event;
  private child: ChildProcess | undefined;
  private wasStopped = false;

  constructor(
    private readonly apsc: string,
    private readonly document: vscode.TextDocument,
  ) {}

  open(): void {
    this.remark(`Running ${fileName(this.document)}. Ctrl-C stops it.`);
    const child = start(this.apsc, ["run", "--color=always"], this.document);
    this.child = child;
    // Errors wait for the end, so that they follow the output that came before them.
    let errors = "";
    child.stderr.on("data", (text: string) => (errors += text));
    child.stdout.on("data", (text: string) => {
      this.write(text);
      child.stdout.pause();
      setTimeout(() => child.stdout.resume(), PAUSE_MILLISECONDS);
    });
    child.on("error", (error) => (errors += `${error.message}\n`));
    child.on("close", (status, signal) => {
      this.child = undefined;
      this.write(errors);
      this.remark(this.wasStopped ? "Stopped." : `Ended with status ${String(status ?? signal)}.`);
    });
  }

  handleInput(keys: string): void {
    if (keys.includes(CTRL_C)) {
      this.close();
    }
  }

  close(): void {
    this.wasStopped = true;
    if (process.platform === "win32" && this.child?.pid !== undefined) {
      // There, the compiled program is a child of apsc, and a signal would not reach it.
      const taskkill = path.join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill");
      const options = ["/T", "/F", "/PID", String(this.child.pid)];
      spawn(taskkill, options, { windowsHide: true }).on("error", () => this.child?.kill());
    } else {
      this.child?.kill("SIGINT");
    }
  }

  private remark(text: string): void {
    this.write(`\x1b[2m${text}\x1b[0m\n`);
  }

  private write(text: string): void {
    this.written.fire(text.replace(/\r?\n/g, "\r\n"));
  }
}
