// A simulation's pane: its verdict, the choice of a seed to draw, and the files that Boot can find.
import type { Request, Response, Verdict } from "../protocol";
import { byId, html, plural, shorten } from "./dom";
import type { Seed } from "./link";
import type { Replay } from "./player";
import { allSteps, mainSteps } from "./tale";
import type { Work } from "./work";

// build.js fills this in: for each example that boots others, their names and sources.
declare const BESIDE: Record<string, [string, string][]>;

type Simulated = Extract<Response, { kind: "simulated" }>;

export const RUNS = 1000;
const MOST_STEPS = 2000;

/** A draft or a link keeps the name of its example, and so its files. */
function filesBeside({ name }: Work): Map<string, string> {
  return new Map(Object.hasOwn(BESIDE, name) ? BESIDE[name] : []);
}

export function simulation(work: Work, seed: string, runs: number): Request {
  return { kind: "simulate", program: work, files: filesBeside(work), seed, runs };
}

/** This stays if the simulation is stopped. */
export function showProgress(text: string): void {
  byId("verdict").replaceChildren(html("p", "", `So far, ${text} have passed.`));
}

export function showSeeds(work: Work, draw: (seed: Seed) => void): void {
  const files = [...filesBeside(work)].map(([name, source]) =>
    html("details", "", html("summary", "", name), html("pre", "", source)));
  byId("verdict").replaceChildren(html("p", "quiet", "Each seed gives one run, and always the same one."));
  if (files.length) files.unshift(html("p", "quiet", "Boot finds these files, which are read-only:"));
  byId("beside").replaceChildren(...files);
  byId("seed-form").onsubmit = (event) => {
    event.preventDefault();
    draw({ seed: byId<HTMLInputElement>("seed").value, everything: byId<HTMLInputElement>("everything").checked });
  };
}

export function showVerdict({ runs, failure }: Verdict): void {
  const passed = `${plural(runs, "run")} passed. Runs are samples, so another seed may still fail.`;
  if (!failure) return byId("verdict").replaceChildren(html("p", "", passed));
  const card = html("button", "outcome fault",
    html("span", "row", html("b", "", `Seed ${failure.seed} fails`), html("span", "far", "Step through →")),
    html("code", "", shorten(failure.fault, 600)));
  const choose = () => (byId<HTMLInputElement>("seed").value = failure.seed);
  card.onclick = () => {
    choose();
    byId<HTMLFormElement>("seed-form").requestSubmit();
  };
  choose();
  byId("verdict").replaceChildren(html("p", "", `The lowest seed that fails is ${failure.seed}.`), card);
}

/** A long run is drawn from its end, where any fault is. */
export function replayOf(work: Work, run: Simulated, { seed, everything }: Seed): Replay {
  const steps = (everything ? allSteps : mainSteps)(run.events);
  // The ending is shown at the last step, so there must be one.
  if (!steps.length) steps.push(...allSteps([{ kind: "program", milliseconds: 0, host: "test", text: "starts" }]));
  const error = run.verdict.failure?.fault;
  const ending = [error ? `Seed ${seed} fails: ${error}` : `Seed ${seed} passes.`];
  if (run.dropped || steps.length > MOST_STEPS) ending.push("The run is long, so only its end is drawn.");
  byId<HTMLInputElement>("seed").value = seed;
  byId<HTMLInputElement>("everything").checked = everything;
  return {
    source: work.source,
    outcome: { output: "", status: 0, schedule: "", stuck: [], error },
    steps: steps.slice(-MOST_STEPS),
    worldEnding: ending,
  };
}
