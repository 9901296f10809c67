// The built playground, which `scripts/check-playground` names in $PLAYGROUND.

import { readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import { basename, extname, join } from "node:path";

export const FOLDER = process.env.PLAYGROUND ?? "../target/playground";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
};

/** The plainest of servers: it serves from a sub-folder, and does not know WebAssembly's type. */
export function serve(): Promise<Server> {
  const server = createServer(async ({ url = "" }, response) => {
    const name = url.endsWith("/") ? "index.html" : basename(url);
    const bytes = await readFile(join(FOLDER, name)).catch(() => undefined);
    const status = bytes && url.startsWith("/course/") ? 200 : 404;
    response.writeHead(status, { "Content-Type": TYPES[extname(name)] ?? "text/plain" }).end(bytes);
  });
  return new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(server)));
}
