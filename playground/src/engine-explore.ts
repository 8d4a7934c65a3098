// Explores a program and replays its schedules, within limits that suit a browser.
import { Engine } from "./engine";
import { Status, type Instantiate } from "./engine-module";
import { Excerpt } from "./engine-steps";
import { Decoder, Input } from "./engine-streams";
import type { Exploration, Outcome, Request, Response, Step } from "./protocol";

const limits = { "max-states": "300000", "max-heap": "256M" };
const longestMilliseconds = 20_000;

/** The machine's own reasons speak of options, which the page does not have. */
function reasonInBrowser(reason: string): string {
  return reason === "it was interrupted" ? "it reached the limit on time" : reason.replace(/; raise it .*/, "");
}

export async function explore(
  instantiate: Instantiate,
  { program, input, fifo }: Extract<Request, { kind: "explore" }>,
  send: (response: Response) => void,
): Promise<void> {
  const [unread, decoder] = [Input.of(input), new Decoder()];
  const until = performance.now() + longestMilliseconds;
  let json = "";
  const engine: Engine = await Engine.create(instantiate, {
    output: (bytes) => (json += decoder.add(bytes)),
    read: (size) => unread.take(size),
    messages: (bytes) => {
      const text = /\d+ states, [\w ,]+/.exec(new Decoder().add(bytes))?.[0];
      if (text) send({ kind: "progress", text });
      if (performance.now() > until) engine.interrupt();
    },
  });
  const settings = { ...limits, explore: "yes", json: "yes", progress: "yes", fifo: fifo ? "yes" : "no" };
  if (!engine.start(program, settings)) return send({ kind: "rejected", diagnostics: engine.diagnostics });
  if (engine.run() !== Status.ok) return send({ kind: "trouble", message: engine.error });
  const exploration = JSON.parse(json) as Exploration;
  if (exploration.reason) exploration.reason = reasonInBrowser(exploration.reason);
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

/** The faults in what --stuck has printed, as a search would list them. */
function faultsIn(report: string): Pick<Outcome, "stuck" | "deadlock" | "unmet"> {
  const all = (line: RegExp) => Array.from(report.matchAll(line), ([, found]) => found ?? "");
  return {
    stuck: all(/^(\S+): stuck: /gm),
    deadlock: all(/^(\S+): deadlock: /gm),
    unmet: all(/^\S+: unmet goal: "(.*)"/gm),
  };
}

export async function follow(
  instantiate: Instantiate,
  { program, input, schedule }: Extract<Request, { kind: "follow" }>,
): Promise<Response> {
  const [unread, outputDecoder, reportDecoder] = [Input.of(input), new Decoder(), new Decoder()];
  let [output, report] = ["", ""];
  const engine = await Engine.create(instantiate, {
    read: (size) => unread.take(size),
    output: (bytes) => (output += outputDecoder.add(bytes)),
    messages: (bytes) => (report += reportDecoder.add(bytes)),
  });
  if (!engine.start(program, { "max-heap": limits["max-heap"], replay: schedule, stuck: "yes" }))
    return { kind: "rejected", diagnostics: engine.diagnostics };
  const ending = engine.run();
  if (ending !== Status.ok && ending !== Status.failed) return { kind: "followed" };
  const status = schedule.endsWith("+") ? undefined : engine.exitStatus;
  const faults = ending === Status.failed ? { stuck: [], error: engine.error } : faultsIn(report);
  return { kind: "followed", outcome: { output, status, schedule, ...faults } };
}
