// The output or the tree of a program: one card, or one for each semantics of Fun.

import { byId, copy, element } from "./dom";
import type { Editor } from "./editor";
import { Engine, messageOf } from "./engine";
import { locator } from "./offsets";
import type { Ending, Program } from "./protocol";

export type View = "run" | "typing" | "evaluation";

const SEMANTICS = ["eager-static", "eager-dynamic", "lazy-static", "lazy-dynamic"];

const engines = SEMANTICS.map(() => new Engine());
let latest: object | undefined;

export function stop(): void {
  engines.forEach((engine) => engine.stop());
}

export async function show(view: View, program: Program, editor: Editor): Promise<void> {
  stop();
  const request = (latest = {});
  const isAps = program.language === "aps";
  const choices = isAps || program.semantics ? [program.semantics] : SEMANTICS;
  const results = byId("results", HTMLElement);
  const stopButton = byId("stop", HTMLButtonElement);
  results.replaceChildren();
  results.dataset.view = view;
  results.ariaBusy = "true";
  stopButton.disabled = false;
  const cards = engines.slice(0, choices.length).map(async (engine, index) => {
    const chosen = { ...program, semantics: choices[index] ?? "" };
    const header = element("header", {}, ...(isAps ? [] : [element("h2", {}, chosen.semantics)]));
    const card = results.appendChild(element("article", {}, header));
    const work =
      view === "run" ? run(engine, chosen, card) : draw(engine, view, chosen, card, editor);
    const { message } = await work.catch((error) => ({ message: messageOf(error) }));
    if (message) {
      const shown = card.appendChild(
        element("pre", { className: "message", role: "alert" }, message),
      );
      card.scrollTop = shown.offsetTop;
    }
  });
  await Promise.all(cards);
  if (latest === request) {
    results.ariaBusy = "false";
    stopButton.disabled = true;
  }
}

export function clear(hint: string): void {
  stop();
  byId("results", HTMLElement).replaceChildren(element("p", { className: "hint" }, hint));
}

function run(engine: Engine, program: Program, card: HTMLElement): Promise<Ending> {
  const output = card.appendChild(element("pre", { className: "output" }));
  card.tabIndex = 0;
  return engine.ask("run", program, (text) => output.append(text));
}

async function draw(
  engine: Engine,
  view: "typing" | "evaluation",
  program: Program,
  card: HTMLElement,
  editor: Editor,
): Promise<Ending> {
  const answer = await engine.ask(view, program);
  const { html, latex } = answer;
  if (html && latex) {
    const button = element("button", {}, "Copy LaTeX");
    button.onclick = () => copy(latex, button);
    // This is the page that `apsc derive` writes. No script can run in it.
    const frame = element("iframe", { title: `The ${view} tree`, srcdoc: html });
    frame.sandbox.add("allow-same-origin");
    frame.onload = () => {
      if (!frame.contentDocument) return;
      connect(frame.contentDocument, program, editor);
      card.firstElementChild?.append(zoomButton(frame.contentDocument), button);
    };
    card.append(frame);
  }
  return answer;
}

/** Makes a tree's page light up the source of the rule that is pointed at or has the focus. */
function connect(page: Document, program: Program, editor: Editor): void {
  const locate = locator(program.text);
  const point = (event: Event): void => {
    const rule = (event.target as Element).closest?.("[data-span]");
    const [start = 0, end = 0] = rule?.getAttribute("data-span")?.split("-").map(Number) ?? [];
    editor.lightUp(editor.text === program.text ? locate([start, end]) : undefined);
  };
  page.addEventListener("pointerover", point);
  page.addEventListener("focusin", point);
  page.documentElement.addEventListener("mouseleave", () => editor.lightUp());
  page.querySelectorAll<HTMLElement>("label:not(:has(input))").forEach((it) => (it.tabIndex = 0));
  // In a frame with no address of its own, a link to `#name` would load the playground.
  page.addEventListener("click", (event) => {
    const name = (event.target as Element).closest("a")?.getAttribute("href")?.slice(1);
    if (name === undefined) return;
    event.preventDefault();
    page.getElementById(name)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  });
  page.head.append(element("style", {}, TREE_STYLE));
  page.body.style.fontSize = getComputedStyle(document.body).fontSize;
}

/** Whether trees are shrunk to the width of their card. The choice holds for the next ones too. */
let isFitting = true;

/** Under this, the text is too small to read, so the tree scrolls instead. */
const MIN_ZOOM = 0.6;

function zoomButton(page: Document): HTMLButtonElement {
  const { clientWidth, scrollWidth } = page.documentElement;
  const fitted = Math.max(MIN_ZOOM, clientWidth / (scrollWidth + 16));
  const button = element("button", { hidden: scrollWidth <= clientWidth });
  const zoom = (shouldFit: boolean): void => {
    isFitting = shouldFit;
    page.body.style.zoom = shouldFit && !button.hidden ? String(fitted) : "";
    button.textContent = shouldFit ? "Larger" : "Smaller";
    button.onclick = () => zoom(!shouldFit);
    centreRoot(page);
  };
  zoom(isFitting);
  return button;
}

const TREE_STYLE = `
  h1, .hint { display: none; }
  html { background: light-dark(#fff, #181b21); }
  body { margin: 0 1em 1em; }
  .inference:has(> :is(label, .conclusion):hover, > label:focus-within) > .conclusion { background: #fc04; }`;

/** A tree is read from its root, which is at the bottom and in the middle. */
function centreRoot(page: Document): void {
  const root = page.querySelector("section > .inference > .conclusion")?.getBoundingClientRect();
  const window = page.defaultView;
  if (!root || !window) return;
  window.scrollBy(
    root.left + (root.width - window.innerWidth) / 2,
    root.bottom + 40 - window.innerHeight,
  );
}
