// Finding the apsc program, and starting it on a document with the user's settings.

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export const LANGUAGES = ["aps", "fun", "exp"];

/** Named as the flags of the command line are. An empty one is not chosen. */
export type Settings = Record<"level" | "edition" | "int" | "semantics", string>;

export function settings(): Settings {
  const chosen = vscode.workspace.getConfiguration("apsc");
  return {
    level: chosen.get("level", ""),
    edition: chosen.get("edition", ""),
    int: chosen.get("int", ""),
    semantics: chosen.get("semantics", ""),
  };
}

/** The full path of apsc. If there is none, this tells the user how to get it. */
export function findApsc(): string | undefined {
  const chosen = vscode.workspace.getConfiguration("apsc").get<string>("path", "").trim();
  const name = process.platform === "win32" ? "apsc.exe" : "apsc";
  // An editor started from the desktop often lacks the folders that pipx, uv and cargo install to.
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  folders.push(path.join(homedir(), ".local", "bin"), path.join(homedir(), ".cargo", "bin"));
  const candidates = chosen
    ? [chosen.replace(/^~(?=[/\\])/, homedir)]
    : folders.map((folder) => path.join(folder, name));
  // A relative path would run a program from whatever folder is open.
  const found = candidates.find((file) => path.isAbsolute(file) && isProgram(file));
  if (found === undefined) {
    void explainHowToGetApsc(chosen !== "");
  }
  return found;
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

async function explainHowToGetApsc(hasSetting: boolean): Promise<void> {
  const problem = hasSetting
    ? "The setting apsc.path is not the full path of a program."
    : "apsc was not found.";
  const [openSetting, tryAgain] = ["Set Its Path", "Try Again"];
  const choice = await vscode.window.showErrorMessage(
    `${problem} To get apsc, unpack its archive for your system, or install its wheel with ` +
      "`pipx install FILE.whl`, or run `cargo install --locked --path .` in its source folder.",
    openSetting,
    tryAgain,
  );
  if (choice === openSetting) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "apsc.path");
  } else if (choice === tryAgain) {
    await vscode.commands.executeCommand("apsc.restart");
  }
}

/**
 * Starts a subcommand on the text that the editor shows. No shell is involved, so a file may have
 * any name. A text that is not saved goes through standard input.
 */
export function start(
  apsc: string,
  subcommand: string[],
  document: vscode.TextDocument,
): ChildProcessWithoutNullStreams {
  const { level, edition, int, semantics } = settings();
  const language = document.languageId;
  const chosen: Partial<Settings> =
    language === "aps" ? { level, edition, int } : { semantics, int };
  const flags = Object.entries(chosen)
    .filter(([, value]) => value)
    .map(([flag, value]) => `--${flag}=${value}`);

  const file = path.parse(document.uri.fsPath);
  const isOnDisk = document.uri.scheme === "file" && !document.isDirty;
  const canRead = isOnDisk && file.ext === `.${language}` && file.name !== "";
  const source = canRead ? ["--", file.base] : [`--language=${language}`, "-"];
  const child = spawn(apsc, [...subcommand, ...flags, ...source], {
    cwd: canRead ? file.dir : homedir(),
    windowsHide: true,
  });
  // If apsc ends before it has read everything, its status says why.
  child.stdin.on("error", () => undefined).end(canRead ? "" : document.getText());
  child.stdout.setEncoding("utf8");
  child.stderr.setEncoding("utf8");
  return child;
}

export function fileName(document: vscode.TextDocument): string {
  return path.basename(document.fileName).replace(/\p{Cc}/gu, "?");
}
