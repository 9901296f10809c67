// The project's test cases, through the WebAssembly build. `tests/cases/main.rs` has their comments.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import type { Action, Answers, Program } from "../src/protocol";
import { call } from "../src/wasi";
import { FOLDER } from "./site";

const module = new WebAssembly.Module(readFileSync(join(FOLDER, "apsc.wasm")));

function ask<A extends Action>(action: A, program: Partial<Program>) {
  const settings = { language: "aps", level: "", edition: "", semantics: "", int: "" };
  let output = "";
  const request = { text: "", ...settings, ...program, action };
  const answer = call(module, request, (text) => (output += text)) as Answers[A];
  return { ...answer, output };
}

function programs(folder: string, ending: RegExp) {
  const names = readdirSync(folder).filter((name) => ending.test(name));
  assert.notEqual(names.length, 0);
  return names.map((name) => ({ name, text: readFileSync(join(folder, name), "utf8") }));
}

function directive(text: string, name: string): string | undefined {
  const found = [...text.matchAll(new RegExp(`# ${name}(?::(.*))?$`, "gm"))];
  return found.length > 0 ? found.map((match) => match[1]?.trim()).join(" ") : undefined;
}

/** The browser's limits are low, so a case takes the smaller sizes that it offers. */
function smaller(text: string): string {
  const pairs = directive(text, "smaller")?.split(" ") ?? [];
  const sizes = new Map(pairs.map((pair) => pair.split("=") as [string, string]));
  return text.replace(/\d+/g, (number) => sizes.get(number) ?? number);
}

/** It is about a depth that no browser's stack has. */
const TOO_DEEP = "recursion-deep.aps";

for (const folder of ["../tests/cases", "../examples"]) {
  for (const { name, text: whole } of programs(folder, /\.aps$/)) {
    test(name, () => {
      const text = smaller(whole);
      const flags = [...(directive(text, "flags") ?? "").matchAll(/--(\w+) (\S+)/g)];
      const settings = Object.fromEntries(flags.map(([, flag, value]) => [flag, value]));
      const run = () => ask("run", { ...settings, text });
      // Either the engine's stack or the interpreter's own limit may be reached first.
      if (name === TOO_DEEP)
        return assert.throws(() => assert.fail(run().message), /stack overflow/);
      const { status, message, output } = run();
      const fails = directive(text, "fails");
      assert.equal(status, directive(text, "refused") !== undefined ? 1 : fails ? 3 : 0, message);
      assert.equal(output.trim().replaceAll("\n", " "), directive(text, "out") ?? "");
      if (fails) assert.ok(message.includes(`run-time error: ${fails}`), message);
    });
  }
}

for (const { name, text } of programs("examples", /\.aps$/)) {
  test(`the example ${name} has both trees at its level`, () => {
    for (const action of ["typing", "evaluation"] as const) {
      const { status, html, latex } = ask(action, { text, level: name.replace(".aps", "") });
      assert.equal(status, 0);
      assert.ok(html?.includes("data-span") && latex?.includes("ebproof"));
    }
  });
}

test("the whole site is under 1.5 MB compressed", () => {
  const sizes = readdirSync(FOLDER).map(
    (name) => gzipSync(readFileSync(join(FOLDER, name))).length,
  );
  assert.ok(sizes.reduce((sum, size) => sum + size) < 1_500_000);
});
