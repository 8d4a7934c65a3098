// The editor. In a shadow root CodeMirror needs no inline styles, which the page's policy forbids.
import { defaultKeymap, history, historyField, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers, tooltips } from "@codemirror/view";
import type { Program } from "../protocol";
import { analysis } from "./analysis";
import { Client } from "./client";
import { colours, syntax } from "./colouring";
import { byId } from "./dom";
import { format, formatting } from "./format";

/** A line that runs, one that has caused it to, or one at fault. */
export interface Light {
  line: number;
  kind: "runs" | "cause" | "fault";
}

const setLights = StateEffect.define<DecorationSet>();
const lights = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lit, change) {
    for (const effect of change.effects) if (effect.is(setLights)) return effect.value;
    return change.docChanged ? Decoration.none : lit;
  },
  provide: (field) => EditorView.decorations.from(field),
});

const theme = EditorView.theme({
  "&": { height: "100%", fontSize: "13px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", fontVariantLigatures: "none", lineHeight: "1.6" },
  ".cm-content": { padding: "10px 0", caretColor: "var(--ink)" },
  ".cm-content ::selection": { background: "var(--selected)" },
  ".cm-gutters": { background: "var(--paper)", color: "var(--quiet)", border: "none", padding: "0 6px 0 10px" },
  ".cm-line": { paddingLeft: "calc(6px + 6ch)", textIndent: "-6ch" },
  ".cm-content .cm-lintRange": { backgroundImage: "none", textDecoration: "underline wavy var(--warn)" },
  ".cm-content .cm-lintRange-error": { textDecorationColor: "var(--bad)" },
  ".cm-cause": { background: "var(--tint)" },
  ".cm-runs": { background: "var(--lit)", boxShadow: "inset 3px 0 var(--warn)" },
  ".cm-fault": { background: "var(--bad-tint)", boxShadow: "inset 3px 0 var(--bad)" },
  ".cm-tooltip": { background: "var(--panel)", border: "1px solid var(--rule)", borderRadius: "6px" },
  "& > .cm-tooltip": { boxSizing: "border-box", maxWidth: "var(--tooltip-width)", overflow: "auto" },
  ".cm-type, .cm-diagnostic": { padding: "5px 10px", whiteSpace: "pre-wrap", overflowWrap: "anywhere" },
  ".cm-remark": { padding: "4px 16px", background: "var(--lit)", overflowWrap: "anywhere" },
  ".cm-type code": { fontFamily: "var(--mono)" },
  ".cm-type div": { color: "var(--quiet)" },
  ".cm-panels": { background: "var(--panel)", color: "var(--ink)" },
});

/** Tooltips stay over the part of the text that can be seen, so that they cover no control. */
const tooltipsInside = tooltips({
  tooltipSpace(view) {
    const [text, pane] = [view.scrollDOM.getBoundingClientRect(), byId("program").getBoundingClientRect()];
    const [top, bottom] = [Math.max(text.top, pane.top, 0), Math.min(text.bottom, pane.bottom, innerHeight)];
    return { left: text.left, right: text.right, top, bottom };
  },
});

/** Left to type over a selection itself, Chromium adds inline styles, and logs that they are forbidden. */
const typeOver = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data || view.composing || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

export type Past = EditorState;

function resume(past: Past, source: string, extensions: Extension): EditorState {
  const { doc, selection } = past;
  const undo = historyField.init(() => past.field(historyField));
  const state = EditorState.create({ doc, selection, extensions: [undo, extensions] });
  const insert = state.toText(source);
  if (insert.eq(doc)) return state;
  const anchor = Math.min(selection.main.head, insert.length);
  const changes = { from: 0, to: doc.length, insert };
  return state.update({ changes, selection: { anchor }, annotations: isolateHistory.of("full") }).state;
}

export class Editor {
  private readonly view: EditorView;
  private readonly checker = new Client();

  constructor(host: HTMLElement, private readonly onEdit: () => void) {
    this.view = new EditorView({ parent: host.attachShadow({ mode: "open" }) });
    byId("format").onclick = () => void format(this.checker, "tyco", this.view);
  }

  get source(): string {
    return this.view.state.doc.toString();
  }

  /** The text, the cursor and what can be undone, for a later `open`. */
  get past(): Past {
    return this.view.state;
  }

  /** Shows a program. Given its past, Undo goes on from there, and first takes back what has changed since. */
  open({ language, source }: Program, past?: Past): void {
    byId<HTMLButtonElement>("format").disabled = language !== "tyco";
    const extensions = [
      [analysis(this.checker, language), formatting(this.checker, language), tooltipsInside],
      [syntax(language), colours, theme, lights, typeOver, lineNumbers(), history(), bracketMatching()],
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of((update) => update.docChanged && this.onEdit()),
    ];
    this.view.setState(past ? resume(past, source, extensions) : EditorState.create({ doc: source, extensions }));
  }

  /** Lights these lines and no others, and brings the first into view. */
  light(wanted: Light[]): void {
    const { doc } = this.view.state;
    const marks = wanted
      .filter(({ line }) => line >= 1 && line <= doc.lines)
      .map(({ line, kind }) => Decoration.line({ class: `cm-${kind}` }).range(doc.line(line).from));
    this.view.dispatch({ effects: setLights.of(Decoration.set(marks, true)) });
    if (marks[0]) this.reveal(marks[0].from);
  }

  /** Scrolls only the editor: on a narrow screen the page must stay at the chart. */
  private reveal(offset: number): void {
    const { top, bottom } = this.view.lineBlockAt(offset);
    const box = this.view.scrollDOM;
    if (top < box.scrollTop || bottom + 20 > box.scrollTop + box.clientHeight) {
      box.scrollTop = top - box.clientHeight / 2;
    }
  }
}
