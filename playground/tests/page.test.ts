// The playground in Chromium, used as a student would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import type { AddressInfo } from "node:net";
import { after, test } from "node:test";
import { chromium, type Page } from "playwright-core";
import { serve } from "./site";

const server = await serve();
const home = `http://127.0.0.1:${(server.address() as AddressInfo).port}/course/`;
const executablePath = execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath });
after(() => browser.close().then(() => server.close()));

/** A test also fails if the page throws, opens a dialog or asks anything of another host. */
function inPage(name: string, fields: Record<string, string>, use: (page: Page) => Promise<void>) {
  test(name, async () => {
    const context = await browser.newContext({
      permissions: ["clipboard-read", "clipboard-write"],
    });
    const page = await context.newPage();
    const surprises: string[] = [];
    page.on("pageerror", (error) => surprises.push(error.message));
    page.on("dialog", (dialog) => surprises.push(dialog.message()));
    page.on("request", (it) => it.url().startsWith(home) || surprises.push(it.url()));
    await page.goto(`${home}#${new URLSearchParams(fields)}`);
    await page.locator("#problems li").first().waitFor();
    await use(page).finally(() => context.close());
    assert.deepEqual(surprises, []);
  });
}

const source = async (page: Page) => (await page.locator(".cm-line").allTextContents()).join("\n");
const clipboard = (page: Page) => page.evaluate(() => navigator.clipboard.readText());
const shows = (page: Page, selector: string, hasText: string) =>
  page.locator(selector, { hasText }).first().waitFor();

async function run(page: Page): Promise<string[]> {
  await page.keyboard.press("Control+Enter");
  await page.locator("#results[aria-busy=false]").waitFor();
  return page.locator("article").allTextContents();
}

async function retype(page: Page, text: string): Promise<void> {
  await page.locator(".cm-content").press("Control+a");
  await page.keyboard.insertText(text);
}

inPage("every example runs", {}, async (page) => {
  for (const [index, output] of ["2\n", "3\n2\n1\n", "42\n", "4\n", "2\n"].entries()) {
    await page.selectOption("#examples", { index: index + 1 });
    assert.deepEqual(await run(page), [output]);
  }
});

inPage("an error is underlined as it is typed, and a click fixes it", {}, async (page) => {
  await retype(page, "# é 😀\n[ CONST limit int 3; ECHO limti ]");
  await shows(page, ".cm-lintRange-error", "limti");
  assert.equal(await page.locator(".cm-lintRange-error").textContent(), "limti");
  await page.click("button.fix");
  await shows(page, "#problems", "accepted");
  assert.equal(await source(page), "# é 😀\n[ CONST limit int 3; ECHO limit ]");
});

inPage("formatting can be undone", { text: "[ECHO 1;ECHO 2]" }, async (page) => {
  await page.click("#format");
  await shows(page, ".cm-line", "ECHO 2 ]");
  assert.equal(await source(page), "[ ECHO 1;\n  ECHO 2 ]\n");
  await page.locator(".cm-content").press("Control+z");
  assert.equal(await source(page), "[ECHO 1;ECHO 2]");
});

inPage("the level and the edition are respected", { text: "[ ECHO 1; ECHO 2 ]" }, async (page) => {
  await page.selectOption("#level", "aps0");
  await page.selectOption("#edition", "2021");
  await page.locator("#problems .error").waitFor();
  await page.selectOption("#edition", "2019");
  await shows(page, "#problems", "accepted");
});

const endless = "[ VAR i int; ECHO 7; WHILE true [ SET i 0 ] ]";
inPage("an endless loop is stopped, by the user or in time", { text: endless }, async (page) => {
  await page.click("#run");
  await shows(page, ".output", "7");
  await page.click("#stop");
  await shows(page, "article", "7 Stopped.");
  assert.match((await run(page)).join(), /^7\nStopped after 15 seconds/);
});

inPage("what goes past a limit gets a message, and the page goes on", {}, async (page) => {
  const deep = (n: number) =>
    `[ FUN REC f int [n:int] (if (eq n 0) 0 (add 1 (f (sub n 1)))); ECHO (f ${n}) ]`;
  for (const [text, expected] of [
    ["[ WHILE true [ ECHO 1 ] ]", /^(1\n){10000}Stopped: .* 10,000 lines/],
    [deep(-1), /stack overflow/],
    ["[ ECHO (len (alloc 1000000000)) ]", /out of memory/],
    [`[ ECHO ${"(add 1 ".repeat(1990)}0${")".repeat(1990)} ]`, /^1990\n$|stack overflow/],
    [deep(500), /^500\n$/],
  ] as const) {
    await retype(page, text);
    assert.match((await run(page)).join(), expected);
  }
});

inPage(
  "a tree folds, lights up its source and has LaTeX",
  { text: "[ ECHO (add 1 2) ]" },
  async (page) => {
    for (const tab of ["Typing tree", "Evaluation tree"]) {
      await page.getByText(tab).click();
      const tree = page.frameLocator("iframe");
      const rule = tree.locator(".inference[data-span='7-16']").first();
      await rule.locator("> .conclusion").hover();
      assert.equal((await page.locator(".lit").allTextContents()).join(""), "(add 1 2)");
      await rule.locator("> label > input").press("Space");
      assert.equal(await rule.locator(".inference").first().isVisible(), false);
      await page.getByText("Copy LaTeX").click();
      await shows(page, "button", "Copied");
      assert.match(await clipboard(page), /\\begin\{prooftree\}/);
    }
  },
);

inPage("a wide tree is shrunk, until the reader asks for its full size", {}, async (page) => {
  await page.getByText("Evaluation tree").click();
  const root = page.frameLocator("iframe").locator("section").first();
  await page.getByText("Larger").waitFor();
  const before = await root.boundingBox();
  await page.getByText("Larger").click();
  const after = await root.boundingBox();
  assert.ok(before && after && after.width > 1.05 * before.width);
});

inPage("Fun shows its four semantics side by side", {}, async (page) => {
  await page.selectOption("#examples", "Fun: scope");
  const results = ["eager-static3\n", "eager-dynamic3\n", "lazy-static3\n", "lazy-dynamic8\n"];
  assert.deepEqual(await run(page), results);
  await page.selectOption("#semantics", "lazy-dynamic");
  assert.deepEqual(await run(page), results.slice(3));
});

inPage("the text survives a reload, and a link carries it", {}, async (page) => {
  const text = "# 100% + é & #\n[ ECHO 5 ]";
  await retype(page, text);
  await page.selectOption("#level", "aps3");
  await page.reload();
  assert.equal(await source(page), text);
  await page.click("#share");
  await shows(page, "#share", "Copied");
  const link = await clipboard(page);

  await retype(page, "[ ECHO 6 ]");
  await page.selectOption("#level", "");
  await page.goto("about:blank").then(() => page.goto(link));
  assert.deepEqual([await source(page), await page.inputValue("#level")], [text, "aps3"]);
  await page.goto(home);
  assert.equal(await source(page), "[ ECHO 6 ]");
});

const markup = `<img src=x onerror=alert(1)>"><script>alert(2)</script>`;
const hostile = { text: `[ ECHO (add (* ${markup} *) 1 true) ]`, language: markup, level: markup };
inPage("text from a link stays text", hostile, async (page) => {
  assert.ok((await run(page)).join().includes("<img src=x"));
  await page.getByText("Typing tree").click();
  await page.frameLocator("iframe").locator(".failure").waitFor();
  for (const frame of page.frames()) {
    assert.equal(await frame.locator("body img[src=x], body script").count(), 0);
  }
});

inPage(
  "the keyboard reaches the tree, and a phone needs no sideways scrolling",
  {},
  async (page) => {
    await page.setViewportSize({ width: 360, height: 700 });
    await page.locator(".cm-content").press("Tab");
    await page.keyboard.press("ArrowRight");
    await shows(page, "button", "Copy LaTeX");
    for (let tabs = 0; (await page.locator(".lit").count()) === 0; tabs++) {
      assert.ok(tabs < 12, "no rule took the focus");
      await page.keyboard.press("Tab");
    }
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  },
);
