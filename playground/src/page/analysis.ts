// What the compiler tells the editor: errors as you type, which F8 visits, and types on hover or by Ctrl+I.
import { type Diagnostic as Mark, forEachDiagnostic, linter, openLintPanel } from "@codemirror/lint";
import { type Extension, StateEffect, StateField, type Text } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, showTooltip, type Tooltip } from "@codemirror/view";
import type { Diagnostic, Language, Place } from "../protocol";
import type { Client } from "./client";
import { byId, html, plural, shorten } from "./dom";

const RETRY_MS = 3000;

/** The compiler counts characters, and the editor UTF-16 units. */
function offsetOf(doc: Text, place: Place): number {
  if (place.line > doc.lines) return doc.length;
  const line = doc.line(Math.max(place.line, 1));
  return line.from + [...line.text].slice(0, Math.max(place.column - 1, 0)).join("").length;
}

function placeOf(doc: Text, offset: number): Place {
  const line = doc.lineAt(offset);
  return { line: line.number, column: [...line.text.slice(0, offset - line.from)].length + 1 };
}

function mark(doc: Text, { severity, message, range }: Diagnostic): Mark {
  const from = range ? offsetOf(doc, range.from) : 0;
  const to = range ? Math.max(from, offsetOf(doc, range.to)) : 0;
  return { from, to, message, severity: severity === "note" ? "info" : severity };
}

export function describe({ severity, message, range }: Diagnostic): string {
  return `${range ? `Line ${range.from.line}: ` : ""}${severity}: ${message}`;
}

function showProblems(text: string, failed: boolean): void {
  byId("problems").textContent = shorten(text, 300);
  byId("problems").classList.toggle("error", failed);
}

const checkAgain = StateEffect.define();
/** For each editor whose engine has not arrived, the timer of its next try. */
const retries = new WeakMap<EditorView, number>();

async function check(client: Client, language: Language, view: EditorView): Promise<Mark[]> {
  const { doc } = view.state;
  if (!doc.toString().trim()) {
    showProblems("Write a program, or open one from the menu", false);
    return [];
  }
  const response = await client.ask({ kind: "check", program: { language, source: doc.toString() } });
  clearTimeout(retries.get(view));
  if (response.kind === "trouble") {
    showProblems(response.message, true);
    const retry = () => view.dispatch({ effects: checkAgain.of(null) });
    if (response.passing) retries.set(view, window.setTimeout(retry, RETRY_MS));
  }
  if (response.kind !== "checked" || doc !== view.state.doc) return [];
  const { diagnostics } = response;
  const error = diagnostics.find(({ severity }) => severity === "error");
  const warnings = diagnostics.filter(({ severity }) => severity === "warning").length;
  showProblems(error ? describe(error) : warnings ? plural(warnings, "warning") : "No errors", !!error);
  return diagnostics.map((diagnostic) => mark(doc, diagnostic));
}

async function typeAt(client: Client, language: Language, doc: Text, offset: number): Promise<Tooltip | null> {
  const program = { language, source: doc.toString() };
  const response = await client.ask({ kind: "hover", program, place: placeOf(doc, offset) });
  if (response.kind !== "hovered" || !response.name) return null;
  const { text, type, comment, from, to } = response.name;
  if (!type && !comment) return null;
  const dom = html("div", "cm-type", html("code", "", shorten(type ? `${text} : ${type}` : text, 2000)));
  if (comment) dom.append(html("div", "", shorten(comment, 1000)));
  return { pos: offsetOf(doc, from), end: offsetOf(doc, to), above: true, create: () => ({ dom }) };
}

const pin = StateEffect.define<Tooltip | null>();

/** The type or the error that was asked for by keyboard. It stays until the cursor moves. */
const pinned = StateField.define<Tooltip | null>({
  create: () => null,
  update(tooltip, change) {
    for (const effect of change.effects) if (effect.is(pin)) return effect.value;
    return change.docChanged || change.selection ? null : tooltip;
  },
  provide: (field) => showTooltip.from(field),
});

async function pinType(client: Client, language: Language, view: EditorView): Promise<void> {
  const { doc, selection } = view.state;
  const { head } = selection.main;
  const tooltip =
    (await typeAt(client, language, doc, head)) ?? (await typeAt(client, language, doc, Math.max(head - 1, 0)));
  if (doc !== view.state.doc) return;
  const spoken = tooltip?.create(view).dom.textContent ?? "No type here";
  view.dispatch({ effects: [pin.of(tooltip), EditorView.announce.of(spoken)] });
}

/** Selects the next error or warning, or the one before, and shows it. A note only adds to one of those. */
function visitProblem(view: EditorView, direction: 1 | -1): boolean {
  const problems: Mark[] = [];
  forEachDiagnostic(view.state, (found, from, to) => {
    if (found.severity !== "info") problems.push({ ...found, from, to });
  });
  const order = (a: Pick<Mark, "from" | "to">, b: typeof a) => direction * (a.from - b.from || a.to - b.to);
  const next = problems.sort(order).find((problem) => order(problem, view.state.selection.main) > 0) ?? problems[0];
  if (!next) return true;
  const here = problems.filter((problem) => !order(problem, next));
  const text = here.map(({ message }) => message).join("\n");
  const dom = html("div", `cm-diagnostic cm-diagnostic-${next.severity}`, text);
  view.dispatch({
    selection: { anchor: next.from, head: next.to },
    effects: [pin.of({ pos: next.from, above: true, create: () => ({ dom }) }), EditorView.announce.of(text)],
    scrollIntoView: true,
  });
  return true;
}

export function analysis(client: Client, language: Language): Extension {
  return [
    linter((view) => check(client, language, view), {
      delay: 300,
      needsRefresh: ({ transactions }) => transactions.some(({ effects }) => effects.some((e) => e.is(checkAgain))),
      hideOn: (change) => change.docChanged || null,
    }),
    hoverTooltip((view, offset, side) => typeAt(client, language, view.state.doc, side < 0 ? offset - 1 : offset), {
      hideOnChange: true,
    }),
    pinned,
    keymap.of([
      { key: "Mod-i", run: (view) => (void pinType(client, language, view), true) },
      { key: "F8", run: (view) => visitProblem(view, 1), shift: (view) => visitProblem(view, -1) },
      { key: "Mod-Shift-m", run: openLintPanel, preventDefault: true },
      { key: "Escape", run: (view) => (view.dispatch({ effects: pin.of(null) }), false) },
    ]),
  ];
}
