// Checks the program as it is typed, and lists what is wrong under the editor.

import { byId, element } from "./dom";
import type { Editor } from "./editor";
import { Engine, messageOf } from "./engine";
import { locator } from "./offsets";
import type { Problem, Program } from "./protocol";

const MAX_LISTED = 20;

const engine = new Engine();
let latest: Program | undefined;

export async function check(program: Program, editor: Editor): Promise<void> {
  latest = program;
  const isCurrent = (): boolean => latest === program && editor.text === program.text;
  const list = byId("problems", HTMLUListElement);
  try {
    const answer = await engine.ask("check", program);
    if (!isCurrent()) return;
    editor.show(answer);
    const items = answer.problems.slice(0, MAX_LISTED).map((it) => item(it, program.text, editor));
    const allIsWell = element("li", { className: "accepted" }, "✓ The program is accepted.");
    list.replaceChildren(...(items.length > 0 ? items : [allIsWell]));
  } catch (error) {
    if (isCurrent()) list.replaceChildren(element("li", { className: "error" }, messageOf(error)));
  }
}

function item(problem: Problem, text: string, editor: Editor): HTMLElement {
  const { from } = locator(text)(problem.span);
  const line = text.slice(0, from).split("\n").length;
  const place = { className: "place", onclick: () => editor.moveTo(from) };
  const fixes = problem.fixes.map((fix) =>
    element(
      "button",
      { className: "fix", onclick: () => editor.apply(fix, text) },
      ...withCode(fix.title),
    ),
  );
  return element(
    "li",
    { className: problem.severity },
    element("button", place, `Line ${line}`),
    element(
      "details",
      {},
      element("summary", {}, ...withCode(problem.message)),
      element("pre", {}, problem.rendered),
    ),
    ...fixes,
  );
}

/** A message quotes the source between backticks. */
function withCode(message: string): (Node | string)[] {
  return message.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
}
