// Steps through one outcome: the chart, the step in words, and what waits after it.
import type { Blame, Outcome, Party, Step, Waiting } from "../protocol";
import { Chart } from "./chart";
import { byId, type Child, code, html, shorten } from "./dom";
import type { Light } from "./editor";
import { explain, faultLines, isFault, where } from "./faults";
import { gapInWords, numbersOf, remarkInWords, whyItFails } from "./rows";

const MAX_WAITING = 100;
const MAX_OUTPUT = 10_000;
const NORMAL_END = "The run ends normally.";

export interface Replay {
  source: string;
  outcome: Outcome;
  steps: Step[];
  /** The run goes on after the last of these. */
  cut?: boolean;
  /** Only a simulated run has this: how it ends, in sentences. */
  worldEnding?: string[];
}

function who(actor: string): HTMLElement {
  return html("b", "", actor);
}

/** Cut off at the microsecond, as in a trace. */
function inSeconds(milliseconds: number): string {
  return (Math.floor(Math.round(milliseconds * 1e6) / 1000) / 1e6).toFixed(6);
}

function stepInWords(step: Step): Child[] {
  const { kind, actor, sender, text, endedSite } = step;
  const from = sender && sender !== actor ? [" from ", who(sender)] : [];
  switch (kind) {
    case "start": return ["The program starts."];
    case "call": return text.startsWith(`${actor} = `) // an object of ABCL/ST
      ? [who(actor), " is made by ", code(text.slice(actor.length + 3))]
      : [who(actor), " runs ", code(text)];
    case "message": return [who(actor), " takes ", code(text), ...from];
    case "reply": return [who(actor), " gets the reply ", code(text), ...from];
    case "outside": return [who(actor), " sends ", code(text), " to the outside world"];
    case "failure": return [who(endedSite ? `Site ${endedSite}` : actor), " fails: ", code(whyItFails(step))];
    case "event": case "trouble": case "crash": case "print": return [who(actor), " ", text, ...from];
    case "repeats": return [text, ", such as heartbeats: each is like the last between the same hosts"];
    case "stop": return [who(`Site ${endedSite}`), " is stopped by ", who(actor)];
  }
}

function blameInWords(why: Blame["why"], { actor, place }: Party): Child[] {
  const at = where([place]);
  switch (why) {
    case "waiting": return ["for ", who(actor), `, which waits ${at}`];
    case "kept": return ["for ", who(actor), `, which took the request ${at} and keeps it`];
    case "dropped": return ["for ", who(actor), `, which took the request ${at} and dropped it`];
    case "ended": return [`because the definition ${at} ends without answering`];
    default: return ["because nobody took the request that ", who(actor), ` sent ${at}`];
  }
}

function waitInWords({ actor, text, why, through, on }: Blame): HTMLElement {
  const reasons = on.flatMap((party, i) => [i ? ", or " : "", ...blameInWords(why, party)]);
  return html("p", "", who(actor), " waits at ", code(text.replace(/;$/, "")), " ",
    ...(through ? ["through ", who(through), " "] : []),
    ...(on.length ? reasons : ["because the request is lost"]), ".");
}

function listWaiting(kind: Waiting["kind"], now: Waiting[], before: Waiting[]): HTMLElement[] {
  const all = now.filter((waiting) => waiting.kind === kind);
  const items = all.slice(0, MAX_WAITING).map(({ text, actor, count }) => {
    const old = before.some((other) => other.text === text && other.actor === actor && other.count >= count);
    const note = `${count > 1 ? ` ×${count}` : ""} ${kind === "message" ? "from" : "in"} ${actor}`;
    return html("li", old ? "" : "fresh", code(text), html("span", "quiet", note));
  });
  return all.length > MAX_WAITING ? [...items, html("li", "quiet", `and ${all.length - MAX_WAITING} more`)] : items;
}

function ending({ outcome, steps, cut, worldEnding }: Replay, stuck: Blame[]): HTMLElement[] {
  if (worldEnding) return worldEnding.map((sentence) => html("p", "", shorten(sentence, 400)));
  const sentences = explain(outcome);
  if (!sentences.length) sentences.push(outcome.status ? `It exits with status ${outcome.status}.` : NORMAL_END);
  if (cut) sentences.unshift("The chart stops here, since the run is too long to draw in full.");
  const numbers = numbersOf(steps);
  steps.forEach(({ leftOut }, i) => {
    if (leftOut) sentences.push(`The run is too long to draw in full. ${gapInWords(leftOut, numbers[i] ?? 0)}`);
  });
  const paragraphs = sentences.map((sentence) => html("p", "", shorten(sentence, 400)));
  return [...paragraphs, ...stuck.slice(0, MAX_WAITING).map(waitInWords)];
}

export class Player {
  private replay?: Replay;
  private chart?: Chart;
  private numbers: number[] = [];
  /** The places among the steps at which the player can stand, and which of those it stands at. */
  private stops: number[] = [];
  private at = 0;
  private readonly slider = byId<HTMLInputElement>("slider");
  private readonly library = byId<HTMLInputElement>("library");

  constructor(private readonly light: (lights: Light[]) => void) {
    byId("first").onclick = () => this.go(0);
    byId("back").onclick = () => this.go(this.at - 1);
    byId("next").onclick = () => this.go(this.at + 1);
    byId("last").onclick = () => this.go(Infinity);
    this.slider.oninput = () => this.go(this.slider.valueAsNumber);
    this.library.onchange = () => this.arrange(this.stops[this.at] ?? 0);
    byId("player").onkeydown = (event) => this.press(event);
    window.addEventListener("resize", () => this.redraw());
  }

  /** How many steps of the whole run come before the present one, drawn or not. A link holds this. */
  get index(): number {
    return (this.numbers[this.stops[this.at] ?? 0] ?? 1) - 1;
  }

  open(replay: Replay, index: number): void {
    const { steps, outcome } = replay;
    this.replay = replay;
    this.numbers = numbersOf(steps);
    const place = Math.max(0, this.numbers.findLastIndex((number) => number <= index + 1));
    this.library.checked = !!steps[place]?.ofLibrary && place < steps.length - 1;
    byId("library-choice").hidden = !steps.some((step) => step.ofLibrary);
    byId("player").classList.toggle("simulated", !!replay.worldEnding);
    byId("ending").className = isFault(outcome) ? "fault" : "";
    this.arrange(place);
  }

  close(): void {
    this.replay = this.chart = undefined;
    this.light([]);
  }

  /** The last step is always a stop, since the ending is shown there. */
  private arrange(place: number): void {
    const { replay } = this;
    if (!replay) return;
    const { steps } = replay;
    const stuck = replay.outcome.waits ?? [];
    const all = this.library.checked;
    this.stops = steps.flatMap((step, i) => (all || !step.ofLibrary || i === steps.length - 1 ? [i] : []));
    const stopFor = (chosen: number) => this.stops.findLastIndex((stop) => stop <= chosen);
    this.chart = new Chart(byId("chart"), steps, stuck, all, (chosen) => this.go(stopFor(chosen)));
    this.slider.max = String(this.stops.length - 1);
    byId("ending").replaceChildren(...ending(replay, stuck));
    this.at = stopFor(place);
    this.redraw();
  }

  private redraw(): void {
    this.chart?.draw();
    this.go(this.at);
  }

  private press(event: KeyboardEvent): void {
    const moves: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };
    const move = moves[event.key];
    if (!move || event.altKey || event.metaKey) return;
    event.preventDefault();
    this.go(this.at + move);
  }

  private go(wanted: number): void {
    if (!this.replay) return;
    const { steps, outcome, cut, source } = this.replay;
    this.at = Math.max(0, Math.min(wanted, this.stops.length - 1));
    const place = this.stops[this.at] ?? 0;
    const step = steps[place];
    if (!step) return;
    // The library's steps that are not drawn pass with the one before them.
    const next = this.stops[this.at + 1] ?? steps.length;
    const atEnd = next === steps.length;
    const count = `${this.index + 1} of ${this.numbers.at(-1)}`;
    this.slider.value = String(this.at);
    this.slider.ariaValueText = `Step ${count}`;
    byId("count").textContent = count;
    byId("ending").hidden = !atEnd;
    // A button that is really disabled would lose the focus, and the arrow keys with it.
    for (const id of ["first", "back"]) byId(id).ariaDisabled = String(this.at === 0);
    for (const id of ["next", "last"]) byId(id).ariaDisabled = String(atEnd);
    this.showCaption(step, steps.slice(place, next), source);
    this.showState(steps.slice(0, next), steps[place - 1]?.waiting ?? []);
    this.chart?.show(place, next - 1);
    const lights: Light[] = atEnd && !cut ? faultLines(outcome).map((line) => ({ line, kind: "fault" })) : [];
    if (step.place) lights.push({ line: step.place.line, kind: "runs" });
    if (step.cause) lights.push({ line: step.cause.line, kind: step.place ? "cause" : "runs" });
    this.light(lights);
  }

  private showCaption(step: Step, passed: Step[], source: string): void {
    const line = (step.place ?? step.cause)?.line;
    const time = step.milliseconds === undefined ? "" : `At ${inSeconds(step.milliseconds)} s`;
    const text = line ? `Line ${line}: ${shorten(source.split("\n")[line - 1]?.trim() ?? "", 200)}` : time;
    const words = step.ofLibrary && !this.library.checked
      ? ["The last step is inside the library."]
      : stepInWords(step);
    const remarks = passed.flatMap(({ remarks = [] }) => remarks).slice(0, MAX_WAITING)
      .flatMap((remark) => ["; then ", code(remarkInWords(remark))]);
    byId("caption").replaceChildren(...words, ...remarks, html("code", "source", text));
  }

  private showState(done: Step[], before: Waiting[]): void {
    const now = done.at(-1)?.waiting ?? [];
    byId("messages").replaceChildren(...listWaiting("message", now, before));
    byId("objects").replaceChildren(...listWaiting("object", now, before));
    const output = done.map((step) => step.output).join("");
    byId("so-far").textContent = output.length > MAX_OUTPUT ? "…" + output.slice(-MAX_OUTPUT) : output;
    byId("so-far").parentElement?.scrollTo(0, byId("so-far").offsetHeight);
  }
}
