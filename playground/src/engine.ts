// The page's side of a worker: one request at a time, which can be stopped.

import type { Action, Answers, FromWorker, Program, ToWorker } from "./protocol";

const MAX_SECONDS = 15;

const compiled: Promise<WebAssembly.Module> = fetch("apsc.wasm").then(async (response) => {
  if (!response.ok) throw new Error(`apsc.wasm could not be loaded (${response.status}).`);
  // Compiling the stream would need the server to know the type of the file.
  return WebAssembly.compile(await response.arrayBuffer());
});

export class Engine {
  private worker?: Worker;
  private cancel?: (reason: string) => void;

  /** Stops the request before, if it is still running. It fails with a message for the user. */
  ask<A extends Action>(
    action: A,
    program: Program,
    onOutput: (text: string) => void = () => {},
  ): Promise<Answers[A]> {
    this.stop();
    const worker = (this.worker ??= new Worker("worker.js"));
    return new Promise((resolve, reject) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const finish = (): void => {
        clearTimeout(timer);
        worker.onmessage = worker.onerror = null;
        this.cancel = undefined;
      };
      const cancel = (this.cancel = (reason: string): void => {
        if (this.cancel !== cancel) return;
        finish();
        worker.terminate();
        this.worker = undefined;
        reject(new Error(reason));
      });
      worker.onerror = () => cancel("The playground could not start apsc.");
      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        if ("output" in data) return onOutput(data.output);
        if ("failure" in data) return cancel(data.failure);
        finish();
        resolve(data.answer as Answers[A]);
      };
      const start = (module: WebAssembly.Module): void => {
        if (this.cancel !== cancel) return;
        const tooLong = `Stopped after ${MAX_SECONDS} seconds. Does the program have an endless loop?`;
        timer = setTimeout(() => cancel(tooLong), MAX_SECONDS * 1000);
        worker.postMessage({ module, request: { ...program, action } } satisfies ToWorker);
      };
      compiled.then(start, (error: Error) => cancel(error.message));
    });
  }

  stop(): void {
    this.cancel?.("Stopped.");
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
