// What the page and apsc say to each other. `src/web.rs` is the other side.

/** A text and the values of apsc's flags. An empty value leaves the flag out. */
export interface Program {
  text: string;
  language: string;
  level: string;
  edition: string;
  semantics: string;
  int: string;
}

/** Offsets in the bytes of the text's UTF-8. */
export type Span = [start: number, end: number];

export interface Fix {
  title: string;
  edits: { span: Span; text: string }[];
}

export interface Problem {
  span: Span;
  severity: "error" | "warning";
  message: string;
  rendered: string;
  fixes: Fix[];
}

/** A status and a message are those of the command of the same name. */
export interface Ending {
  status: number;
  message: string;
}

export interface Answers {
  check: { problems: Problem[]; tokens: { span: Span; kind: string }[] };
  format: Ending & { text?: string };
  run: Ending;
  typing: Ending & { html?: string; latex?: string };
  evaluation: Ending & { html?: string; latex?: string };
}

export type Action = keyof Answers;
export type Request = Program & { action: Action };

export interface ToWorker {
  module: WebAssembly.Module;
  request: Request;
}

export type FromWorker = { output: string } | { answer: unknown } | { failure: string };
