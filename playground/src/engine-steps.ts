// Keeps the start and the end of a run that is too long to hand to the page in full.
import type { Step } from "./protocol";

const FIRST = 2000;
const LAST = 500;
const MOST_OUTPUT = 20_000;

export class Excerpt {
  private readonly first: Step[] = [];
  private readonly last: Step[] = [];

  add(step: Step): void {
    (this.first.length < FIRST ? this.first : this.last).push(step);
    const [dropped, next] = this.last;
    if (this.last.length <= LAST || !dropped || !next) return;
    this.last.shift();
    next.leftOut = (dropped.leftOut ?? 0) + 1;
    next.output = (dropped.output + next.output).slice(-MOST_OUTPUT);
    next.startsLoop ||= dropped.startsLoop;
  }

  get steps(): Step[] {
    return [...this.first, ...this.last];
  }
}
