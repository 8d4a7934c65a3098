// Runs seeds of a program in the simulated world.
import { Engine } from "./engine";
import { Status, type Instantiate } from "./engine-module";
import { Decoder } from "./engine-streams";
import type { Request, Response, Verdict, WorldEvent } from "./protocol";

const mostEvents = 20_000;

function verdictIn(json: string): Verdict {
  const { runs, fault } = JSON.parse(json) as { runs: number; fault: string | null };
  const seed = /"seed": (\d+)/.exec(json)?.[1];
  return seed && fault ? { runs, failure: { seed, fault } } : { runs };
}

export async function simulate(
  instantiate: Instantiate,
  { program, files, seed, runs }: Extract<Request, { kind: "simulate" }>,
  send: (response: Response) => void,
): Promise<Response> {
  const decoder = new Decoder();
  const events: WorldEvent[] = [];
  let [json, dropped] = ["", 0];
  const engine = await Engine.create(instantiate, {
    output: (bytes) => (json += decoder.add(bytes)),
    read: () => new Uint8Array(),
    messages: (bytes) => {
      const text = /\d+ of \d+ runs/.exec(new Decoder().add(bytes))?.[0];
      if (text) send({ kind: "progress", text });
    },
    world: {
      files,
      event: (event) => {
        if (events.push(event) > mostEvents) dropped += events.splice(0, mostEvents / 2).length;
      },
    },
  });
  if (!engine.start(program, { simulate: String(runs), seed, json: "yes", progress: "yes", "max-heap": "256M" }))
    return { kind: "rejected", diagnostics: engine.diagnostics };
  if (engine.run() !== Status.ok) return { kind: "trouble", message: engine.error };
  return { kind: "simulated", verdict: verdictIn(json), events, dropped };
}
