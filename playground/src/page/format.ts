// Format: lays the program out as tyco-format does, and says so above the text if nothing changes.
import { isolateHistory } from "@codemirror/commands";
import { type ChangeSpec, type Extension, StateEffect, StateField } from "@codemirror/state";
import { EditorView, keymap, showPanel } from "@codemirror/view";
import type { Language, Response } from "../protocol";
import { describe } from "./analysis";
import type { Client } from "./client";
import { html, shorten } from "./dom";

const say = StateEffect.define<string>();

/** It stays until the cursor moves. */
const remark = StateField.define<string>({
  create: () => "",
  update(text, change) {
    for (const effect of change.effects) if (effect.is(say)) return effect.value;
    return change.docChanged || change.selection ? "" : text;
  },
  provide: (field) =>
    showPanel.from(field, (text) => (text ? () => ({ dom: html("div", "cm-remark", text), top: true }) : null)),
});

function endOfSpace(text: string, from: number): number {
  while (/\s/.test(text.charAt(from))) from++;
  return from;
}

/** The formatter changes only spacing. With a change for each gap, the cursor stays with its token. */
function respacing(old: string, wanted: string): ChangeSpec[] {
  const changes = [];
  for (let from = 0, start = 0; ; ) {
    const [to, end] = [endOfSpace(old, from), endOfSpace(wanted, start)];
    const differs = old[to] !== wanted[end];
    if (differs) return [...changes, { from, to: old.length, insert: wanted.slice(start) }];
    const insert = wanted.slice(start, end);
    if (insert !== old.slice(from, to)) changes.push({ from, to, insert });
    if (to === old.length) return changes;
    [from, start] = [to + 1, end + 1];
  }
}

function whyUnchanged(response: Response): string {
  if (response.kind === "trouble") return `Not formatted. ${response.message}`;
  if (response.kind !== "rejected") return "The program is already formatted.";
  const error = response.diagnostics.find(({ severity }) => severity === "error");
  return `Not formatted: mend this first. ${error ? shorten(describe(error), 200) : ""}`;
}

function tell(view: EditorView, text: string): void {
  view.dispatch({ effects: [say.of(text), EditorView.announce.of(text)] });
}

export async function format(client: Client, language: Language, view: EditorView): Promise<void> {
  if (language !== "tyco") return tell(view, "Only TyCO can be formatted.");
  const { doc } = view.state;
  const source = doc.toString();
  const response = await client.ask({ kind: "format", program: { language, source } });
  if (doc !== view.state.doc) return;
  if (response.kind !== "formatted" || response.source === source) return tell(view, whyUnchanged(response));
  view.dispatch({
    changes: respacing(source, response.source),
    annotations: isolateHistory.of("full"),
    effects: EditorView.announce.of("Formatted."),
    scrollIntoView: view.hasFocus,
  });
}

export function formatting(client: Client, language: Language): Extension {
  // On a Mac these keys make a letter of their own.
  const keys = { key: "Shift-Alt-f", mac: "Alt-Ï" };
  return [remark, keymap.of([{ ...keys, run: (view) => (void format(client, language, view), true) }])];
}
