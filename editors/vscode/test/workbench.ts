// VS Code with the packaged extension: code-server on the loopback address, seen through Chromium.
// scripts/check-editors installs both, and names them in the environment.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

export function required(variable: string): string {
  const value = process.env[variable];
  if (!value) {
    throw new Error(`${variable} is not set; run scripts/check-editors`);
  }
  return value;
}

const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "terminal.integrated.gpuAcceleration": "off",
  "files.autoSave": "off",
  "extensions.autoCheckUpdates": false,
  "git.enabled": false,
};

export class Workbench {
  page!: Page;
  private readonly home = mkdtempSync(path.join(tmpdir(), "apsc-editor-"));
  private readonly folder = path.join(this.home, "work");
  private readonly data = path.join(this.home, "data");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;

  /** Starts the editor on a folder with these files, where apsc is not installed. */
  async start(files: Record<string, string>): Promise<void> {
    mkdirSync(this.folder);
    for (const [name, text] of Object.entries(files)) {
      writeFileSync(path.join(this.folder, name), text);
    }
    this.write("User", QUIET_SETTINGS);
    this.configure({});
    const address = await this.startServer();
    this.browser = await chromium.launch({
      executablePath: required("CHROMIUM"),
      args: ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    this.page = await this.browser.newPage({ viewport: { width: 1400, height: 800 } });
    this.page.setDefaultTimeout(60_000);
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.folder)}`);
  }

  private async startServer(): Promise<string> {
    const env = { HOME: this.home, PATH: "/usr/bin:/bin", EXTENSIONS_GALLERY: "{}" };
    const command = [required("CODE_SERVER"), "--user-data-dir", this.data];
    execFileSync(process.execPath, [...command, "--install-extension", required("VSIX")], { env });
    const flags = ["--bind-addr=127.0.0.1:0", "--auth=none", "--disable-workspace-trust"];
    const offline = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    const server = spawn(process.execPath, [...command, ...flags, ...offline], {
      env,
      detached: true,
    });
    this.server = server;
    let log = "";
    return new Promise((resolve, reject) => {
      server.stderr.on("data", (text) => (log += String(text)));
      server.stdout.on("data", (text) => {
        log += String(text);
        const address = /http:\/\/127\.0\.0\.1:\d+\//.exec(log);
        if (address) resolve(address[0]);
      });
      server.on("exit", () => {
        reject(new Error(log));
      });
    });
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid !== undefined && this.server.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  configure(settings: Record<string, string>): void {
    this.write("Machine", settings);
  }

  private write(scope: string, settings: object): void {
    mkdirSync(path.join(this.data, scope), { recursive: true });
    writeFileSync(path.join(this.data, scope, "settings.json"), JSON.stringify(settings));
  }

  async open(name: string): Promise<void> {
    await this.find(".explorer-folders-view .label-name", name).click();
    await this.find(".editor-group-container.active .tab.active", name).waitFor();
    await this.find(".editor-group-container.active .view-lines").click();
  }

  async command(title: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.find(".quick-input-list .monaco-list-row", title).click();
  }

  find(selector: string, hasText?: string | RegExp): Locator {
    return this.page.locator(selector, { hasText }).filter({ visible: true }).first();
  }

  /** The page in the derivation's panel. */
  get panel(): Locator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame").locator("body");
  }
}
