// Runs apsc's WebAssembly build on one request. Each request gets a new instance, so that all its
// memory is freed afterwards.

import { ConsoleStdout, File, OpenFile, WASI } from "@bjorn3/browser_wasi_shim";
import type { Request } from "./protocol";

/** apsc reads the request as standard input, and writes its answer as standard error. */
export function call(
  module: WebAssembly.Module,
  request: Request,
  onOutput: (text: string) => void,
): unknown {
  const [outputDecoder, answerDecoder] = [new TextDecoder(), new TextDecoder()];
  let answer = "";
  const streams = [
    new OpenFile(new File(new TextEncoder().encode(JSON.stringify(request)))),
    new ConsoleStdout((bytes) => onOutput(outputDecoder.decode(bytes, { stream: true }))),
    new ConsoleStdout((bytes) => (answer += answerDecoder.decode(bytes, { stream: true }))),
  ];
  const wasi = new WASI([], [], streams, { debug: false });
  const instance = new WebAssembly.Instance(module, { wasi_snapshot_preview1: wasi.wasiImport });
  try {
    wasi.start(instance as unknown as Parameters<WASI["start"]>[0]);
  } catch (error) {
    throw explained(error, answer);
  }
  return JSON.parse(answer);
}

function explained(error: unknown, lastWords: string): unknown {
  // Firefox has its own name for a full stack.
  if (error instanceof RangeError || (error instanceof Error && error.name === "InternalError")) {
    return new Error("stack overflow: this goes deeper than the browser's stack allows.");
  } else if (lastWords.startsWith("memory allocation")) {
    return new Error("out of memory: this needs more than the playground has.");
  } else if (error instanceof WebAssembly.RuntimeError) {
    return new Error(`This is a bug in apsc, not in your program. ${lastWords || error.message}`);
  }
  return error;
}
