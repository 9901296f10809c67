// Keeping a program in the browser, and in a link. Both hold the same query string, which later
// versions must go on reading.

import type { Program } from "./protocol";

const KEY = "apsc-playground";

export const SETTINGS = ["language", "level", "edition", "semantics", "int"] as const;

export function link(program: Program): string {
  // The part after `#` is never sent to the server.
  return new URL(`#${encode(program)}`, location.href).href;
}

export function linked(): Partial<Program> | undefined {
  return decode(location.hash.slice(1));
}

export function saved(): Partial<Program> | undefined {
  try {
    return decode(localStorage.getItem(KEY) ?? "");
  } catch {
    return undefined;
  }
}

export function save(program: Program): void {
  // A link in the address bar would win over this text after a reload.
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  try {
    localStorage.setItem(KEY, encode(program));
  } catch {
    // The browser keeps nothing for this page, so the address has to.
    history.replaceState(null, "", link(program));
  }
}

function encode(program: Program): string {
  return new URLSearchParams(
    Object.entries(program).filter(([key, value]) => value || key === "text"),
  ).toString();
}

function decode(query: string): Partial<Program> | undefined {
  const fields = new URLSearchParams(query);
  if (!fields.has("text")) return undefined;
  return Object.fromEntries(["text", ...SETTINGS].map((key) => [key, fields.get(key) ?? ""]));
}
