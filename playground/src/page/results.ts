// Runs, searches and replays, one at a time in a worker of their own, and the pane that shows them.
import type { Outcome, Request, Response } from "../protocol";
import { describe } from "./analysis";
import { Client } from "./client";
import { byId, notify } from "./dom";
import type { Editor } from "./editor";
import { title } from "./faults";
import { joinServers } from "./lanes";
import type { Moment, Seed } from "./link";
import { OutcomeList } from "./outcomes";
import { Output } from "./output";
import { Player } from "./player";
import { replayOf, RUNS, showProgress, showSeeds, showVerdict, simulation } from "./seeds";
import { sameWork, type Work } from "./work";

const VIEWS = ["welcome", "console", "outcomes", "seeds", "player"] as const;
const SILENT = "The program printed nothing. If it should have, Explore shows what is left waiting.";

function setStatus(text: string): void {
  byId("status").textContent = text;
}

export class Results {
  private readonly runner = new Client();
  private readonly output = new Output();
  private readonly player: Player;
  private readonly stopButton = byId<HTMLButtonElement>("stop");
  private busy = false;
  /** What the results are of, and whether the editor holds something else by now. */
  private subject?: Work;
  private stale = false;
  private chosen?: Outcome;
  /** The simulated run that is drawn. */
  private seed?: Seed;
  /** Absent until there has been a search of the subject. */
  private list?: OutcomeList;
  private samples = 0;

  constructor(private readonly editor: Editor) {
    this.player = new Player((lights) => editor.light(this.stale ? [] : lights));
    this.stopButton.onclick = () => this.stop("Stopped");
    byId("all-outcomes").onclick = () => this.backToList();
    byId("ask").onsubmit = (event) => {
      event.preventDefault();
      this.sendLine();
    };
    byId("end-input").onclick = () => {
      byId("ask").hidden = true;
      this.runner.tell({ kind: "end-input" });
    };
  }

  /** The outcome and step that are open, unless they are out of date. */
  get moment(): Moment | undefined {
    if (!this.chosen || this.stale) return undefined;
    return { schedule: this.chosen.schedule, step: this.player.index, run: this.seed };
  }

  clear(): void {
    this.begin(undefined);
    this.show("welcome", "Results");
  }

  changed(work: Work): void {
    this.stale = !!this.subject && !sameWork(this.subject, work);
    byId("stale").hidden = !this.stale;
    if (this.stale) queueMicrotask(() => this.editor.light([]));
  }

  run(work: Work): void {
    this.begin(work);
    this.show("console", "Output");
    let prepared = work.input;
    this.start({ kind: "run", program: work }, "Running…", (response) => {
      if (response.kind === "output") {
        this.output.write(response.stream, response.text, () => this.runner.tell({ kind: "shown" }));
      } else if (response.kind === "wants-input") {
        this.supply(prepared);
        prepared = "";
      } else if (response.kind === "ended") {
        if (response.error) this.output.write("error", response.error + "\n");
        if (this.output.isEmpty && !response.status) this.output.write("quiet", SILENT);
        this.finish(response.error ? "Failed" : response.status ? `Exited with status ${response.status}` : "Finished");
      }
    });
  }

  explore(work: Work): void {
    this.begin(work);
    this.searchAnew(work);
  }

  /** Draws the run of a link, which needs no search. */
  open(work: Work, { schedule, step, run }: Moment): void {
    this.begin(work);
    if (run) {
      this.offerSeeds(work);
      return this.drawSeed(work, run, step);
    }
    this.start({ kind: "follow", program: work, input: work.input, schedule }, "Drawing…", (response) => {
      if (response.kind !== "followed") return;
      this.finish("");
      if (response.outcome) return this.replay(work, response.outcome, step);
      notify("The run in this link does not fit its program. These are the outcomes that the program has.");
      this.searchAnew(work);
    });
  }

  private searchAnew(work: Work): void {
    const list: OutcomeList = new OutcomeList(work.fifo, {
      choose: (outcome) => this.replay(work, outcome, 0),
      sample: () => {
        this.search(work, list, ++this.samples);
        list.beginSample();
        this.stopButton.focus();
      },
    });
    this.show("outcomes", "Outcomes");
    this.search(work, list);
  }

  /** With a seed, it only samples runs. */
  private search(work: Work, list: OutcomeList, seed?: number): void {
    const request: Request = { kind: "explore", program: work, input: work.input, fifo: work.fifo, seed };
    this.start(request, "Exploring…", (response) => {
      if (response.kind === "found") {
        list.add(response.findings);
        setStatus(`${list.effort} so far`);
      } else if (response.kind === "explored") {
        list.end(response.exploration);
        this.finish(list.effort);
      }
    });
    this.list = list;
  }

  private replay(work: Work, outcome: Outcome, step: number): void {
    const request: Request = { kind: "replay", program: work, input: work.input, schedule: outcome.schedule };
    this.start(request, "Drawing…", (response) => {
      if (response.kind !== "replayed") return;
      this.finish("Arrow keys step");
      this.show("player", title(outcome));
      this.chosen = outcome;
      this.player.open({ source: work.source, outcome, steps: joinServers(response.steps) }, step);
      byId("chart").focus({ preventScroll: true });
      byId("results").scrollIntoView({ block: "nearest" });
    });
  }

  simulate(work: Work): void {
    this.begin(work);
    this.offerSeeds(work);
    this.start(simulation(work, "1", RUNS), "Simulating…", (response) => {
      if (response.kind === "progress") showProgress(response.text);
      if (response.kind !== "simulated") return;
      this.finish("Finished");
      showVerdict(response.verdict);
    });
  }

  private offerSeeds(work: Work): void {
    showSeeds(work, (seed) => this.drawSeed(work, seed));
    this.show("seeds", "Simulation");
  }

  /** With no step, a run that fails opens at its fault. */
  private drawSeed(work: Work, run: Seed, step?: number): void {
    this.start(simulation(work, run.seed, 1), "Drawing…", (response) => {
      if (response.kind !== "simulated") return;
      const { failure } = response.verdict;
      const replay = replayOf(work, response, run);
      this.finish("Arrow keys step");
      this.show("player", `Seed ${run.seed} ${failure ? "fails" : "passes"}`, run);
      this.chosen = replay.outcome;
      this.player.open(replay, step ?? (failure ? Infinity : 0));
      byId("chart").focus({ preventScroll: true });
    });
  }

  private backToList(): void {
    if (this.seed) {
      this.stop("");
      this.show("seeds", "Simulation");
      return byId("seed").focus();
    }
    if (this.list) {
      this.stop(this.list.effort);
      this.show("outcomes", "Outcomes");
      this.list.resume();
    } else if (this.subject) {
      this.searchAnew(this.subject);
      this.stopButton.focus();
    }
  }

  /** Gives the program the text of the input box, or else asks the user for a line. */
  private supply(prepared: string): void {
    if (prepared) return this.runner.tell({ kind: "input", text: prepared.replace(/\n?$/, "\n") });
    setStatus("Waiting for input");
    if (!byId("ask").hidden) return;
    byId("ask").hidden = false;
    byId("line").focus();
  }

  private sendLine(): void {
    const line = byId<HTMLInputElement>("line");
    this.output.write("quiet", line.value + "\n");
    this.runner.tell({ kind: "input", text: line.value + "\n" });
    line.value = "";
    setStatus("Running…");
  }

  private begin(work?: Work): void {
    this.stop("");
    this.output.clear();
    this.subject = work;
    this.list = undefined;
    this.stale = false;
    byId("stale").hidden = true;
  }

  private start(request: Request, status: string, listener: (response: Response) => void): void {
    this.stop(status);
    this.busy = true;
    this.stopButton.disabled = false;
    this.runner.request(request, (response) => {
      if (response.kind === "progress") setStatus(response.text);
      if (response.kind === "rejected") this.refuse("Not compiled", response.diagnostics.map(describe).join("\n"));
      else if (response.kind === "trouble") this.refuse("Failed", response.message);
      else listener(response);
    });
  }

  private refuse(status: string, why: string): void {
    this.show("console", "Output");
    this.output.write("error", why + "\n");
    this.stop(status);
  }

  private stop(status: string): void {
    if (this.busy) this.runner.stop();
    this.list?.end();
    this.finish(status);
  }

  private finish(status: string): void {
    this.busy = false;
    this.stopButton.disabled = true;
    byId("ask").hidden = true;
    this.output.finish();
    setStatus(status);
  }

  private show(view: (typeof VIEWS)[number], heading: string, seed?: Seed): void {
    this.seed = seed;
    this.chosen = undefined;
    this.player.close();
    for (const id of VIEWS) byId(id).hidden = id !== view;
    byId("all-outcomes").hidden = view !== "player";
    byId("all-outcomes").textContent = seed ? "← Seeds" : "← Outcomes";
    byId("heading").textContent = heading;
    if (view !== "welcome") byId("results").scrollIntoView({ block: "nearest" });
  }
}
