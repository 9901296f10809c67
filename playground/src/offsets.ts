// apsc counts the bytes of UTF-8, and the editor counts the units of UTF-16.

import type { Span } from "./protocol";

export type Locator = (span: Span) => { from: number; to: number };

export function locator(text: string): Locator {
  const bytes = new TextEncoder().encode(text);
  const units = new Uint32Array(bytes.length + 1);
  let count = 0;
  bytes.forEach((byte, index) => {
    units[index] = count;
    const continuesCharacter = (byte & 0xc0) === 0x80;
    if (!continuesCharacter) count += byte >= 0xf0 ? 2 : 1;
  });
  units[bytes.length] = count;
  return ([start, end]) => ({ from: units[start] ?? count, to: units[end] ?? count });
}
