// A run as a chart: a lane for each process, a row for each step, and then one for each endless wait.
import type { Blame, Step } from "../protocol";
import { shorten, svg } from "./dom";
import { orderLanes, sitesOf } from "./lanes";
import { OUTSIDE, type Row, rowsOf } from "./rows";

const ROW = 34;
const LOOP_HEAD = 24;
const MIN_LANE = 84;
const MAX_LANE = 220;
const MIN_LABEL = 44;
const CHARACTER = 7.3;

/** An arrow to each one that it waits for. */
function waitRows({ actor, text, on }: Blame): Omit<Row, "step">[] {
  const lanes = new Set(on.length ? on.map((party) => party.actor) : [actor]);
  return [...lanes].map((to) => ({ kind: "wait", from: actor, to, text: `waits: ${text}` }));
}

/** In the chart's monospaced font, where East Asian scripts take two columns. */
function widthOf(text: string): number {
  return (text.length + (text.match(/[\u2e80-\ud7ff\uf900-\uffff]/g)?.length ?? 0)) * CHARACTER;
}

function nameOf(lane: string): string {
  return lane === OUTSIDE ? "outside" : lane;
}

function cross(x: number, y: number): SVGElement {
  return svg("path", { class: "cross", d: `M${x - 5} ${y - 5}l10 10m0 -10l-10 10` });
}

function arrow(from: number, to: number, y: number): SVGElement[] {
  const way = Math.sign(to - from);
  return [
    svg("circle", { class: "mark", cx: from, cy: y, r: 2.5 }),
    svg("line", { class: "shaft", x1: from, y1: y, x2: to - 8 * way, y2: y }),
    svg("path", { class: "mark", d: `M${to - way} ${y}l${-9 * way} -4.5v9z` }),
  ];
}

function marks(kind: string, from: number, to: number, y: number): SVGElement[] {
  if (from === to) return [kind === "lost" ? cross(to, y) : svg("circle", { class: "mark", cx: to, cy: y, r: 4 })];
  if (kind !== "lost") return arrow(from, to, y);
  const short = to - 24 * Math.sign(to - from);
  return [...arrow(from, short, y).slice(0, 2), cross(short, y)];
}

export class Chart {
  private readonly rows: Row[];
  private readonly sites: Map<string, number>;
  private readonly lanes: string[];
  /** The first row of the loop, or -1. */
  private readonly loop: number;
  /** The room for the steps' numbers. */
  private readonly margin: number;
  private readonly columns = new Map<string | undefined, { x: number; width: number }>();
  private width = 0;
  private heads: SVGElement[] = [];
  private drawn: SVGElement[] = [];

  constructor(private readonly box: HTMLElement, private readonly steps: Step[], waits: Blame[], withLibrary: boolean,
    private readonly choose: (index: number) => void) {
    this.sites = sitesOf(steps);
    const told = rowsOf(steps, this.sites, withLibrary);
    this.rows = [...told, ...waits.flatMap(waitRows).map((row) => ({ ...row, step: steps.length - 1 }))];
    this.lanes = orderLanes(this.rows.flatMap(({ from, to }) => (from && to ? [from, to] : [])));
    const site = (lane: string) => this.sites.get(lane) ?? 0;
    this.lanes.sort((a, b) => Number(a === OUTSIDE) - Number(b === OUTSIDE) || site(a) - site(b));
    const start = steps.findIndex((step) => step.startsLoop);
    this.loop = start < 0 ? -1 : told.findIndex((row) => row.step >= start);
    this.margin = 16 + 6 * String(told.findLast((row) => row.number)?.number).length;
  }

  /** Draws it to fit the box, as far as each lane has room for its whole name. */
  draw(): void {
    this.layOut();
    const height = this.top(this.rows.length) + 12;
    this.heads = this.lanes.map((lane) => this.head(lane));
    this.drawn = this.rows.map((row, index) => this.row(row, index));
    const lines = this.lanes.map((lane) => svg("path", { class: "lane", d: `M${this.x(lane)} 0v${height}` }));
    this.box.replaceChildren(
      svg("svg", { class: "heads", width: this.width, height: this.sites.size ? 52 : 38 }, ...this.heads),
      svg("svg", { width: this.width, height, "aria-hidden": "true" }, ...lines, ...this.loopFrame(), ...this.drawn),
    );
  }

  /** Marks a step as the present one. The steps after it have happened too, up to `through`. */
  show(index: number, through: number): void {
    this.rows.forEach(({ step, number }, i) => {
      this.drawn[i]?.classList.toggle("now", step === index && !!number);
      this.drawn[i]?.classList.toggle("later", step > through);
    });
    this.heads.forEach((head, i) => head.classList.toggle("acting", this.lanes[i] === this.steps[index]?.actor));
    const present = this.rows.findLastIndex(({ step, number }) => step <= index && number);
    const row = this.rows[present];
    if (!row) return;
    const { box } = this;
    const lowest = this.top(this.rows.findLastIndex(({ step }) => step <= through) + 3) - box.clientHeight;
    box.scrollTop = Math.min(Math.max(box.scrollTop, lowest), this.top(present) - ROW);
    for (const lane of [row.from, row.to]) {
      const { x = 0, width = 0 } = this.columns.get(lane) ?? {};
      box.scrollLeft = Math.min(Math.max(box.scrollLeft, x + width / 2 - box.clientWidth), x - width / 2 - this.margin);
    }
  }

  private layOut(): void {
    const needed = (lane: string) => Math.max(MIN_LANE, Math.ceil(widthOf(nameOf(lane))) + 22);
    const spare = this.lanes.reduce((room, lane) => room - needed(lane), this.box.clientWidth - this.margin - 8);
    const share = Math.max(0, Math.min(MAX_LANE - MIN_LANE, Math.floor(spare / this.lanes.length)));
    let left = this.margin;
    for (const lane of this.lanes) {
      const width = needed(lane) + share;
      this.columns.set(lane, { x: left + width / 2, width });
      left += width;
    }
    this.width = Math.max(this.box.clientWidth, left + 8);
  }

  private x(lane?: string): number {
    return this.columns.get(lane)?.x ?? 0;
  }

  private top(index: number): number {
    return 4 + index * ROW + (this.loop >= 0 && index >= this.loop ? LOOP_HEAD : 0);
  }

  private head(lane: string): SVGElement {
    const x = this.x(lane);
    const width = widthOf(nameOf(lane)) + 16;
    const site = this.sites.get(lane);
    return svg("g", {}, svg("title", {}, lane),
      svg("rect", { x: x - width / 2, y: 10, width, height: 26, rx: 13 }),
      svg("text", { x, y: 27, "text-anchor": "middle" }, nameOf(lane)),
      ...(site ? [svg("text", { class: "site", x, y: 48, "text-anchor": "middle" }, `site ${site}`)] : []));
  }

  private row({ kind, from, to, text, step, number, ends = [] }: Row, index: number): SVGElement {
    const top = this.top(index);
    const [start, end] = [this.x(from), this.x(to)];
    const label = shorten(text, Math.max(MIN_LABEL, Math.floor(Math.abs(end - start) / CHARACTER)));
    const half = widthOf(label) / 2;
    const middle = Math.max(this.margin + half, Math.min((start + end) / 2, this.width - half - 6));
    const row = svg("g", { class: `step ${kind}` }, svg("title", {}, shorten(text, 400)),
      svg("rect", { class: "band", y: top, width: this.width, height: ROW }),
      svg("text", { class: "number", x: 10, y: top + 21 }, String(number ?? "")),
      svg("text", { class: "label", x: middle, y: top + (to ? 16 : 21), "text-anchor": "middle" }, label),
      ...(to ? marks(kind, start, end, top + 25) : []),
      ...ends.filter((lane) => this.columns.has(lane)).map((lane) => cross(this.x(lane), top + 25)));
    row.onclick = () => this.choose(step);
    return row;
  }

  private loopFrame(): SVGElement[] {
    if (this.loop < 0) return [];
    const y = this.top(this.loop) - LOOP_HEAD + 3;
    const bottom = this.top(this.rows.findLastIndex((row) => row.kind !== "wait") + 1);
    return [svg("g", { class: "loop" },
      svg("rect", { x: 4, y, width: this.width - 8, height: bottom - y + 3, rx: 8 }),
      svg("text", { x: 12, y: y + 15 }, "↻ These steps can repeat for ever"))];
  }
}
