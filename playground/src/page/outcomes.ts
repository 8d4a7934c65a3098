// The list of what a search has found, faults first. It grows while the search goes on.
import type { Exploration, Findings, Outcome } from "../protocol";
import { byId, html, plural, shorten } from "./dom";
import { type Excerpt, excerpts } from "./excerpts";
import { explain, isFault, title } from "./faults";

const MAX_LISTED = 200;

export interface Actions {
  choose(outcome: Outcome): void;
  sample(): void;
}

/** How a search has ended. One that the user has stopped has no exploration. */
interface Ending {
  exploration?: Exploration;
}

/** The same for two runs that end alike. */
function keyOf({ output, status, stuck, deadlock, unmet, error, lacks_input }: Outcome): string {
  return JSON.stringify([output, status, stuck, deadlock, unmet, error, lacks_input]);
}

function printed({ head, differences }: Excerpt): HTMLElement[] {
  return [html("code", "", head), ...differences.map(({ line, text }) => text === undefined
    ? html("span", "differs", `Ends after line ${line - 1}, where another goes on.`)
    : html("span", "differs", `Differs at line ${line}: `, html("code", "", text)))];
}

function offer(id: string, label: string, action: () => void, why: string): HTMLElement {
  const button = html("button", "", label);
  button.id = id;
  button.onclick = action;
  return html("p", "", button, " ", html("span", "quiet", why));
}

function giveInput(): void {
  const input = byId<HTMLTextAreaElement>("input");
  byId<HTMLDetailsElement>("input-box").open = true;
  input.focus();
  input.setSelectionRange(input.value.length, input.value.length);
}

export class OutcomeList {
  private readonly pane = byId("outcomes");
  private readonly verdict = html("p", "");
  private readonly found = new Map<string, { outcome: Outcome; card?: HTMLElement }>();
  private states = 0;
  private runs = 0;
  /** The runs of the samples before this one. Undefined until the user asks for a sample. */
  private earlierRuns?: number;
  /** The conditions of Sometimes that no run has made true, once that is known. */
  private never?: string[];
  private ending?: Ending;
  private left?: { card: HTMLElement; scroll: number };

  constructor(private readonly fifo: boolean, private readonly actions: Actions) {
    this.draw();
  }

  /** How much has been tried, for the status line. */
  get effort(): string {
    return this.earlierRuns === undefined
      ? plural(this.states, "state")
      : `${plural(this.earlierRuns + this.runs, "run")} sampled`;
  }

  /** What a sample finds is added to what is listed. */
  beginSample(): void {
    this.earlierRuns = this.earlierRuns === undefined ? 0 : this.earlierRuns + this.runs;
    this.runs = 0;
    this.ending = undefined;
    this.draw();
  }

  add({ states, runs, outcomes }: Findings): void {
    this.states = Math.max(this.states, states);
    this.runs = runs;
    for (const outcome of outcomes) if (!this.found.has(keyOf(outcome))) this.found.set(keyOf(outcome), { outcome });
    if (outcomes.length) this.draw();
  }

  /** With no exploration, the search has been stopped. */
  end(exploration?: Exploration): void {
    if (this.ending) return;
    this.ending = { exploration };
    if (exploration) {
      const { states, sampled, outcomes, endless = [], never = [] } = exploration;
      this.never = never.filter((text) => this.never?.includes(text) ?? true);
      this.add({ states, runs: sampled?.runs ?? 0, outcomes: [...outcomes, ...endless] });
    }
    this.draw();
  }

  /** Goes back to the outcome that was chosen, where it was. */
  resume(): void {
    this.pane.scrollTop = this.left?.scroll ?? 0;
    this.left?.card.focus({ preventScroll: true });
    this.left?.card.scrollIntoView({ block: "nearest" });
  }

  private inWords(all: Outcome[]): string {
    const found = `${plural(all.length, "outcome")}, ${all.filter(isFault).length || "none"} with a fault.`;
    const ordered = this.fifo ? " With Ordered queues, no run was tried in which one message overtakes another." +
      " Untick it to try those too, as they may go wrong." : "";
    const exploration = this.ending?.exploration;
    if (!this.ending) return `${this.earlierRuns === undefined ? "Searching" : "Sampling"}. So far: ${found}`;
    if (this.earlierRuns !== undefined)
      return `${this.effort} at random. That proves nothing: other runs may go wrong. So far: ${found}${ordered}`;
    if (!exploration?.complete) {
      const reason = exploration?.reason ?? `it was stopped after ${this.effort}`;
      const sentence = reason.replace(/\w$/, "$&.");
      return `The search is incomplete: ${sentence} Other runs may go wrong. So far: ${found}${ordered}`;
    }
    const tried = this.fifo ? "Only the orders of events that keep each queue in order were tried"
      : "Every order of events was tried";
    return tried + (all.length ? `: ${found}` : ". All go on for ever, and none has a fault.") + ordered;
  }

  /** What there is to say, and to do, once the search is over. */
  private remarks(all: Outcome[]): HTMLElement[] {
    if (!this.ending) return [];
    const complete = this.ending.exploration?.complete;
    const remarks = (this.never ?? []).map((text) => html("p", "never", html("b", "", "Never true: "),
      `“${shorten(text, 200)}”. This Sometimes held in no run ${complete ? "that was tried" : "so far"}.`));
    if (all.some((outcome) => outcome.lacks_input))
      remarks.push(offer("more-input", "Give more input", giveInput, "Then explore again."));
    if (!complete)
      remarks.push(offer("sample", "Sample runs", () => this.actions.sample(),
        "Runs picked at random can find a fault that lies deep, but cannot prove that there is none."));
    return remarks;
  }

  private card(outcome: Outcome): HTMLElement {
    const card = html("button", isFault(outcome) ? "outcome fault" : "outcome",
      html("span", "row", html("b", "", title(outcome)), html("span", "far", "Step through →")),
      ...explain(outcome).map((sentence) => html("span", "", shorten(sentence, 400))),
      html("span", "printed"));
    card.onclick = () => {
      this.left = { card, scroll: this.pane.scrollTop };
      this.actions.choose(outcome);
    };
    return card;
  }

  /** An outcome keeps its card, and so the focus, as others are found. */
  private draw(): void {
    const entries = [...this.found.values()].sort((a, b) => Number(isFault(b.outcome)) - Number(isFault(a.outcome)));
    const all = entries.map(({ outcome }) => outcome);
    const listed = entries.slice(0, MAX_LISTED);
    const shortened = excerpts(listed.map(({ outcome }) => outcome.output));
    const cards = listed.map((entry) => {
      const excerpt = entry.outcome.output && shortened.get(entry.outcome.output);
      entry.card ??= this.card(entry.outcome);
      const output = excerpt ? printed(excerpt) : [html("span", "quiet", "Prints nothing.")];
      entry.card.lastElementChild?.replaceChildren(...output);
      return entry.card;
    });
    const focused = cards.find((card) => card === document.activeElement);
    this.verdict.textContent = this.inWords(all);
    this.pane.replaceChildren(this.verdict, ...this.remarks(all), ...cards,
      all.length > MAX_LISTED ? html("p", "quiet", `The first ${MAX_LISTED} are listed.`) : "");
    focused?.focus({ preventScroll: true });
  }
}
