// Explores a program and replays its schedules, within limits that suit a browser.
import { Engine, type Settings } from "./engine";
import { Status, type Instantiate } from "./engine-module";
import { Excerpt } from "./engine-steps";
import { Decoder, Input } from "./engine-streams";
import type { Exploration, Outcome, Request, Response, Step } from "./protocol";

const limits = { "max-states": "300000", "max-heap": "256M" };
const longestMilliseconds = 20_000;
const sampledRuns = "10000";
const batchMilliseconds = 100;
const mostSingles = 20;

/** What waits only because the input has run out is no fault of the program. */
function excused(outcome: Outcome): Outcome {
  const { output, status, schedule, lacks_input } = outcome;
  return lacks_input ? { output, status, schedule, lacks_input, stuck: [] } : outcome;
}

/** Passes on the lines of the setting `live`. After the first few, outcomes go in batches, to spare the page. */
function relay(send: (response: Response) => void): (bytes: Uint8Array) => void {
  const decoder = new Decoder();
  const outcomes: Outcome[] = [];
  let [unfinished, count, due] = ["", 0, 0];
  return (bytes) => {
    const lines = (unfinished + decoder.add(bytes)).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines.filter((text) => text.startsWith('{"states": '))) {
      const { states, runs, outcome } = JSON.parse(line) as { states: number; runs: number; outcome?: Outcome };
      if (outcome) outcomes.push(excused(outcome));
      if (outcome && ++count > mostSingles && performance.now() < due) continue;
      due = performance.now() + batchMilliseconds;
      send({ kind: "found", findings: { states, runs, outcomes: outcomes.splice(0) } });
    }
  };
}

export async function explore(
  instantiate: Instantiate,
  { program, input, fifo, seed }: Extract<Request, { kind: "explore" }>,
  send: (response: Response) => void,
): Promise<void> {
  const [unread, decoder, tell] = [Input.of(input), new Decoder(), relay(send)];
  const until = performance.now() + longestMilliseconds;
  let json = "";
  const engine: Engine = await Engine.create(instantiate, {
    output: (bytes) => (json += decoder.add(bytes)),
    read: (size) => unread.take(size),
    messages: (bytes) => {
      tell(bytes);
      if (performance.now() > until) engine.interrupt();
    },
  });
  const sample: Settings = seed === undefined ? {} : { random: sampledRuns, seed: String(seed) };
  const settings = { ...limits, ...sample, explore: "yes", json: "yes", live: "yes", fifo: fifo ? "yes" : "no" };
  if (!engine.start(program, settings)) return send({ kind: "rejected", diagnostics: engine.diagnostics });
  if (engine.run() !== Status.ok) return send({ kind: "trouble", message: engine.error });
  const exploration = JSON.parse(json) as Exploration;
  if (exploration.reason === "it was interrupted") exploration.reason = "it reached the limit on time";
  exploration.outcomes = exploration.outcomes.map(excused);
  exploration.endless = exploration.endless?.map(excused);
  send({ kind: "explored", exploration });
}

/** The machine lists an object's labels, but a Pict programmer has never written one. */
function withoutLabels(step: Step): Step {
  return { ...step, waiting: step.waiting.map((one) => ({ ...one, text: one.text.replace(/\?\{val\}$/, "?(...)") })) };
}

export async function replay(
  instantiate: Instantiate,
  { program, input, schedule }: Extract<Request, { kind: "replay" }>,
): Promise<Response> {
  const unread = Input.of(input);
  const excerpt = new Excerpt();
  const engine = await Engine.create(instantiate, {
    read: (size) => unread.take(size),
    step: (step) => {
      excerpt.add(step);
      return true;
    },
  });
  if (!engine.start(program, { "max-heap": limits["max-heap"], replay: schedule }))
    return { kind: "rejected", diagnostics: engine.diagnostics };
  const status = engine.run();
  if (status !== Status.ok && status !== Status.failed) return { kind: "trouble", message: engine.error };
  const { steps } = excerpt;
  return { kind: "replayed", steps: program.language === "pi" ? steps.map(withoutLabels) : steps };
}

export async function follow(
  instantiate: Instantiate,
  { program, input, schedule }: Extract<Request, { kind: "follow" }>,
): Promise<Response> {
  const [unread, decoder] = [Input.of(input), new Decoder()];
  let json = "";
  const engine = await Engine.create(instantiate, {
    read: (size) => unread.take(size),
    output: (bytes) => (json += decoder.add(bytes)),
  });
  if (!engine.start(program, { "max-heap": limits["max-heap"], replay: schedule, json: "yes" }))
    return { kind: "rejected", diagnostics: engine.diagnostics };
  return { kind: "followed", outcome: engine.run() === Status.ok ? excused(JSON.parse(json) as Outcome) : undefined };
}
