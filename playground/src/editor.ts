// The editor. Its colours and its underlines both come from apsc.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { type ChangeSpec, EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { locator } from "./offsets";
import type { Answers, Fix } from "./protocol";

/** A set of marks, which follow the text as it is edited until they are replaced. */
function marks(): [
  ReturnType<typeof StateEffect.define<DecorationSet>>,
  StateField<DecorationSet>,
] {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) =>
      effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
    provide: (self) => EditorView.decorations.from(self),
  });
  return [replace, field];
}

const [setColours, colours] = marks();
const [setHighlight, highlight] = marks();

export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, text: string, onEdit: () => void) {
    const language = { closeBrackets: { brackets: ["(", "["] }, commentTokens: { line: "#" } };
    const keys = defaultKeymap.filter(({ key }) => key !== "Mod-Enter");
    const extensions = [
      [lineNumbers(), highlightSpecialChars(), history(), bracketMatching(), closeBrackets()],
      [colours, highlight, EditorView.lineWrapping],
      keymap.of([...closeBracketsKeymap, ...keys, ...historyKeymap, ...lintKeymap]),
      EditorState.languageData.of(() => [language]),
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent, doc: text, extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Undo brings the old text back. */
  set text(insert: string) {
    if (insert !== this.text) this.change({ from: 0, to: this.view.state.doc.length, insert });
  }

  /** Shows what apsc found in the text as it is now. */
  show({ problems, tokens }: Answers["check"]): void {
    const text = this.text;
    const locate = locator(text);
    const diagnostics = problems.map(({ span, severity, message, fixes }): Diagnostic => ({
      ...locate(span),
      severity,
      message,
      actions: fixes.map((fix) => ({ name: fix.title, apply: () => this.apply(fix, text) })),
    }));
    const ranges = tokens.map(({ span, kind }) => {
      const { from, to } = locate(span);
      return Decoration.mark({ class: `token-${kind}` }).range(from, to);
    });
    const effects = setColours.of(Decoration.set(ranges, true));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics), { effects });
  }

  /** Applies a fix, unless the text is no longer the one that it was made for. */
  apply(fix: Fix, madeFor: string): void {
    if (madeFor !== this.text) return;
    const locate = locator(madeFor);
    this.change(fix.edits.map(({ span, text }) => ({ ...locate(span), insert: text })));
    this.view.focus();
  }

  /** Lights up a part of the text, or nothing. */
  lightUp(range?: { from: number; to: number }): void {
    if (range && range.from < range.to && range.to <= this.view.state.doc.length) {
      const mark = Decoration.mark({ class: "lit" }).range(range.from, range.to);
      this.view.dispatch({ effects: setHighlight.of(Decoration.set(mark)) });
      // Only the editor scrolls. On a phone, the page would take the tree away from the pointer.
      const [{ scrollDOM }, { top }] = [this.view, this.view.lineBlockAt(range.from)];
      if (top < scrollDOM.scrollTop || top > scrollDOM.scrollTop + scrollDOM.clientHeight - 30) {
        scrollDOM.scrollTop = top - 30;
      }
    } else {
      this.view.dispatch({ effects: setHighlight.of(Decoration.none) });
    }
  }

  moveTo(anchor: number): void {
    const selection = { anchor: Math.min(anchor, this.view.state.doc.length) };
    this.view.dispatch({ selection, scrollIntoView: true });
    this.view.focus();
  }

  private change(changes: ChangeSpec): void {
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }
}
