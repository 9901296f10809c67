// The worker, where apsc may take as long as it likes without freezing the page.

import type { FromWorker, ToWorker } from "./protocol";
import { call } from "./wasi";

const MAX_LINES = 10_000;
const MAX_CHARACTERS = 500_000;

const send = (message: FromWorker): void => postMessage(message);

onmessage = ({ data: { module, request } }: MessageEvent<ToWorker>) => {
  let [lines, characters] = [0, 0];
  const onOutput = (output: string): void => {
    characters += output.length;
    if (lines >= MAX_LINES || characters > MAX_CHARACTERS) {
      throw new Error("Stopped: the playground shows 10,000 lines or 500,000 characters at most.");
    }
    lines += output.split("\n").length - 1;
    send({ output });
  };
  try {
    send({ answer: call(module, request, onOutput) });
  } catch (error) {
    send({ failure: error instanceof Error ? error.message : String(error) });
  }
};
