// The language server, `apsc lsp`: errors, fixes, formatting, types and names.

import * as vscode from "vscode";
import { DidChangeConfigurationNotification, LanguageClient } from "vscode-languageclient/node";
import { findApsc, LANGUAGES, settings } from "./apsc";

export class Server {
  private client: LanguageClient | undefined;
  /** Starting and stopping take time, so each waits for the one before it. */
  private lastChange = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel("apsc");

  restart(): Promise<void> {
    return this.queue(async () => {
      await this.stopClient();
      const command = findApsc();
      if (command !== undefined) {
        const options = {
          documentSelector: LANGUAGES.map((language) => ({ language })),
          initializationOptions: settings,
          outputChannel: this.log,
        };
        this.client = new LanguageClient("apsc", "apsc", { command, args: ["lsp"] }, options);
        await this.client.start();
      }
    });
  }

  sendSettings(): Promise<void> {
    return this.queue(async () => {
      const change = { settings: { apsc: settings() } };
      await this.client?.sendNotification(DidChangeConfigurationNotification.type, change);
    });
  }

  stop(): Promise<void> {
    return this.queue(() => this.stopClient());
  }

  private async stopClient(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    if (client?.isRunning()) {
      await client.dispose();
    }
  }

  private queue(change: () => Promise<void>): Promise<void> {
    // The client itself tells the user when the server does not start.
    this.lastChange = this.lastChange.then(change).catch((error: unknown) => {
      this.log.appendLine(String(error));
    });
    return this.lastChange;
  }
}
