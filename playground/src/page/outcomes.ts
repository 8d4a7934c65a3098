// The list of what a search has found, faults first.
import type { Exploration, Outcome } from "../protocol";
import { byId, html, plural, shorten } from "./dom";
import { explain, isFault, title } from "./faults";

const MAX_LISTED = 200;

export function allOutcomes({ outcomes, endless = [] }: Exploration): Outcome[] {
  return [...outcomes, ...endless].sort((a, b) => Number(isFault(b)) - Number(isFault(a)));
}

function faultsOf({ stuck, deadlock = [], unmet = [] }: Outcome): string[] {
  return [...stuck, ...deadlock, ...unmet];
}

/** A followed run cannot tell a fault from a harmless wait, so it takes those of the outcome most like it. */
export function withKnownFaults(run: Outcome, exploration: Exploration): Outcome {
  const suspects = new Set(faultsOf(run));
  const likeness = (outcome: Outcome) =>
    faultsOf(outcome).reduce((sum, fault) => sum + (suspects.has(fault) ? 1 : -1), 0);
  const [best] = allOutcomes(exploration)
    .filter(({ status, output }) => status === run.status && (status === undefined || output === run.output))
    .sort((a, b) => likeness(b) - likeness(a));
  if (!best || run.error || !(exploration.complete || likeness(best) > 0)) return run;
  return { ...run, stuck: best.stuck, deadlock: best.deadlock, unmet: best.unmet };
}

function verdict({ complete, reason }: Exploration, all: Outcome[]): string {
  const faults = all.filter(isFault).length;
  const found = `${plural(all.length, "outcome")}, ${faults || "none"} with a fault.`;
  if (!complete) return `The search is incomplete: ${reason}. Other runs may go wrong. So far: ${found}`;
  if (!all.length) return "Every order of events was tried. All go on for ever, and none has a fault.";
  return `Every order of events was tried: ${found}`;
}

function printed(output: string): HTMLElement {
  if (!output) return html("span", "quiet", "Prints nothing.");
  const lines = output.replace(/\n$/, "").split("\n");
  return html("code", "", shorten(lines.slice(0, 8).join("\n"), 600) + (lines.length > 8 ? "\n…" : ""));
}

function card(outcome: Outcome, choose: (outcome: Outcome) => void): HTMLElement {
  const button = html("button", isFault(outcome) ? "outcome fault" : "outcome",
    html("span", "row", html("b", "", title(outcome)), html("span", "far", "Step through →")),
    ...explain(outcome).map((sentence) => html("span", "", shorten(sentence, 400))),
    printed(outcome.output));
  button.onclick = () => choose(outcome);
  return button;
}

export function listOutcomes(exploration: Exploration, choose: (outcome: Outcome) => void): void {
  const all = allOutcomes(exploration);
  byId("outcomes").replaceChildren(
    html("p", "", verdict(exploration, all)),
    ...all.slice(0, MAX_LISTED).map((outcome) => card(outcome, choose)),
    all.length > MAX_LISTED ? html("p", "quiet", `The first ${MAX_LISTED} are listed.`) : "",
  );
}
