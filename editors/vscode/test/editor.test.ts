// One session in a real editor, from a machine without apsc to a derivation. Each step waits for
// what the user should see, and fails if it does not come.

import assert from "node:assert/strict";
import * as path from "node:path";
import { test } from "node:test";
import { required, Workbench } from "./workbench";

const ODD_NAME = "-é $(echo a) ${env:HOME} <b>'.aps";
const FILES = {
  "typo.aps": "[ CONST count int 41; (* é😀 *)\n  ECHO   (add cuont 1) ]\n",
  "level.aps": "[ VAR v (vec int);\n  SET v (vset (alloc 1) 0 7);\n  ECHO (nth v 0) ]\n",
  "endless.aps": "[ WHILE true [ ECHO 1 ] ]\n",
  "scope.fun": "let x = 1 in let f = fn y => x in let x = 2 in f 0 + 700 # sum\n",
  "markup.aps": "[ ECHO <img src=x><b>bold</b> ]\n",
  [ODD_NAME]: "[ ECHO 1234; ECHO (div 1 0) ]\n",
};

const editor = new Workbench();
const found = { "apsc.path": required("APSC") };
const terminal = (text: string | RegExp) => editor.find(".xterm-rows", text).waitFor();
const code = (text: RegExp) => editor.find(".view-lines", text).waitFor();
const errors = (count: number) =>
  editor.find("#status\\.problems", new RegExp(`^\\s*${String(count)}\\s`)).waitFor();

/** Waits until the grammar has given each of these words a colour of its own. */
async function expectColours(words: string[]): Promise<void> {
  await editor.page.waitForFunction((words) => {
    const spans = [...document.querySelectorAll(".view-line > span > span")];
    const spanOf = (word: string) => spans.find((span) => span.textContent.trim() === word);
    const colours = words.map(spanOf).map((span) => span && getComputedStyle(span).color);
    return colours.every(Boolean) && new Set(colours).size === words.length;
  }, words);
}

const STEPS: Record<string, () => Promise<void>> = {
  async "without apsc, there are colours and a word on how to get it"() {
    await editor.open("typo.aps");
    await editor.find(".notification-list-item", /apsc was not found.*pipx install/).waitFor();
    await expectColours(["CONST", "int", "41", "ECHO", "add"]);
    await editor.command("Notifications: Clear All Notifications");
  },

  async "once it is found, an error is shown, fixed and formatted"() {
    editor.configure(found);
    await errors(1);
    await editor.command("Go to Next Problem (Error, Warning, Info)");
    await editor.find(".marker-widget").waitFor();
    await editor.page.keyboard.press("Escape");
    await editor.page.keyboard.press("Control+End");
    await editor.page.keyboard.press("ArrowUp");
    await editor.find(".lightBulbWidget, .codicon-gutter-lightbulb").waitFor();
    await editor.page.keyboard.press("Control+.");
    await editor.find(".action-widget .monaco-list-row.focused", "count").waitFor();
    await editor.page.keyboard.press("Enter");
    await errors(0);
    await editor.command("Format Document");
    await code(/ECHO\s\(add\scount\s1\)/);
  },

  async "it runs, and its derivations are beside it"() {
    await editor.command("apsc: Run This File");
    await terminal(/42\s*Ended with status 0/);
    await editor.command("apsc: Show the Typing Derivation");
    await editor.panel.filter({ hasText: /count.*int/s }).waitFor();
    await editor.find(".tab", "Typing of typo.aps").waitFor();
    await editor.command("apsc: Show the Evaluation Derivation");
    await editor.panel.filter({ hasText: "42" }).waitFor();
    await editor.page.screenshot({ path: path.join("out", "derivation.png") });
  },

  async "the derivation follows a save, and brackets and comments are known"() {
    await editor.find(".view-line span span", /^1$/).dblclick();
    await editor.page.keyboard.type("(mul 3 100");
    await editor.page.keyboard.press("Control+s");
    await editor.panel.filter({ hasText: "341" }).waitFor();
    await editor.page.keyboard.press("Control+/");
    await code(/#\sECHO/);
    await editor.command("File: Revert File");
  },

  async "the level and the edition are settings"() {
    await editor.open("level.aps");
    await errors(0);
    editor.configure({ ...found, "apsc.edition": "2021" });
    await errors(1);
    editor.configure({ ...found, "apsc.edition": "2022" });
    await errors(0);
    editor.configure({ ...found, "apsc.level": "aps1" });
    await editor.find(".squiggly-error").waitFor();
    await editor.command("apsc: Run This File");
    await terminal(/aps2.*status 1/is);
  },

  async "Fun has colours, and runs under the chosen semantics"() {
    editor.configure({ ...found, "apsc.semantics": "eager-dynamic" });
    await errors(0);
    await editor.open("scope.fun");
    await expectColours(["let", "700", "+"]);
    await editor.command("apsc: Run This File");
    await terminal(/702\s*Ended with status 0/);
  },

  async "an endless program stops at Ctrl-C"() {
    await editor.open("endless.aps");
    await editor.command("apsc: Run This File");
    await terminal(/^[1\s]{5,}$/);
    await editor.find(".xterm-screen").click();
    await editor.page.keyboard.press("Control+c");
    await terminal("Stopped.");
  },

  async "a file's name and its text stay text"() {
    await editor.open(ODD_NAME);
    await editor.command("apsc: Run This File");
    await terminal(`1234${ODD_NAME}:1:19: run-time error: division by zero`);
    await editor.command("apsc: Show the Typing Derivation");
    await editor.panel.filter({ hasText: "1234" }).waitFor();
    await editor.open("markup.aps");
    await editor.command("apsc: Show the Evaluation Derivation");
    await editor.panel.filter({ hasText: "<img src=x><b>bold</b>" }).waitFor();
    assert.equal(await editor.panel.locator("img, b").count(), 0);
  },
};

void test("the extension in VS Code", async (session) => {
  session.after(() => editor.stop());
  await editor.start(FILES);
  let hasFailed = false;
  for (const [name, step] of Object.entries(STEPS)) {
    await session.test(name, { skip: hasFailed }, () =>
      step().catch(async (error: unknown) => {
        hasFailed = true;
        await editor.page.screenshot({ path: path.join("out", "failure.png") });
        throw error;
      }),
    );
  }
});
