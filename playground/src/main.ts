// The playground: connects the controls of the page to the editor and to apsc.

import { byId, copy } from "./dom";
import { Editor } from "./editor";
import { Engine, messageOf } from "./engine";
import { EXAMPLES, FIRST_PROGRAM } from "./examples";
import { check } from "./problems";
import type { Program } from "./protocol";
import * as results from "./results";
import * as storage from "./storage";

const TYPING_PAUSE_MS = 150;

const tabs = [...document.querySelectorAll<HTMLInputElement>("input[name=view]")];
const formatter = new Engine();
const first = { ...FIRST_PROGRAM, ...storage.saved() };
const editor = new Editor(byId("editor", HTMLElement), first.text, onEdit);
let pause: ReturnType<typeof setTimeout> | undefined;
/** What a link brings is saved only once it is edited, so that looking at it loses nothing. */
let isOpeningLink = false;

function current(): Program {
  const settings = storage.SETTINGS.map((name) => [name, byId(name, HTMLSelectElement).value]);
  return { ...FIRST_PROGRAM, ...Object.fromEntries(settings), text: editor.text };
}

function view(): results.View {
  return tabs.find((tab) => tab.checked)?.value as results.View;
}

function choose(chosen: results.View): void {
  tabs.forEach((tab) => (tab.checked = tab.value === chosen));
  void results.show(chosen, current(), editor);
}

function load(program: Partial<Program>): void {
  for (const name of storage.SETTINGS) {
    const select = byId(name, HTMLSelectElement);
    select.value = program[name] ?? select.value;
    // A link may hold anything.
    select.selectedIndex = Math.max(select.selectedIndex, 0);
  }
  editor.text = program.text ?? editor.text;
  onSettings();
}

function onSettings(): void {
  const isAps = current().language === "aps";
  document.body.dataset.language = isAps ? "aps" : "fun";
  if (!isAps && view() === "typing") choose("evaluation");
  if (view() === "run") results.clear("Press Run, or Ctrl+Enter.");
  onEdit();
}

function onEdit(): void {
  if (!isOpeningLink) storage.save(current());
  queueMicrotask(() => editor.lightUp());
  clearTimeout(pause);
  pause = setTimeout(() => {
    void check(current(), editor);
    if (view() !== "run") choose(view());
  }, TYPING_PAUSE_MS);
}

async function format(): Promise<void> {
  const program = current();
  const failed = (error: unknown): { text?: string; message: string } => ({
    message: messageOf(error),
  });
  const { text } = await formatter.ask("format", program).catch(failed);
  if (text === undefined)
    results.clear("The program cannot be formatted until its syntax is right.");
  else if (editor.text === program.text) editor.text = text;
}

function openLink(otherwise: Partial<Program>): void {
  isOpeningLink = true;
  load(storage.linked() ?? otherwise);
  isOpeningLink = false;
}

const examples = byId("examples", HTMLSelectElement);
examples.append(...[...EXAMPLES.keys()].map((name) => new Option(name)));
examples.onchange = () => load(EXAMPLES.get(examples.value) ?? {});
storage.SETTINGS.forEach((name) => (byId(name, HTMLSelectElement).onchange = onSettings));
tabs.forEach((tab) => (tab.onchange = () => choose(view())));

const share = byId("share", HTMLButtonElement);
share.onclick = () => copy(storage.link(current()), share);
byId("run", HTMLButtonElement).onclick = () => choose("run");
byId("stop", HTMLButtonElement).onclick = results.stop;
byId("format", HTMLButtonElement).onclick = format;

addEventListener("hashchange", () => openLink({}));
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) choose("run");
  else if (event.code === "KeyF" && event.shiftKey && event.altKey) void format();
  else if (event.key === "Escape") return results.stop();
  else return;
  event.preventDefault();
});
openLink(first);
