// What the rows of a chart say, and between which lanes.
import type { Remark, Step } from "../protocol";
import { reason } from "./faults";

export const OUTSIDE = "outside world";

/** A mark in the lane `to`, with an arrow if it comes from another. With no lanes, it is a band across the chart. */
export interface Row {
  kind: string;
  from?: string;
  to?: string;
  text: string;
  /** The place among the steps of the one that it belongs to. */
  step: number;
  /** Only the step's own row has its number. */
  number?: number;
  /** The lanes that end here. */
  ends?: string[];
}

/** The number of each step, counting those that are left out. */
export function numbersOf(steps: Step[]): number[] {
  let number = 0;
  return steps.map(({ leftOut = 0 }) => (number += leftOut + 1));
}

export function whyItFails({ text }: Step): string {
  return reason(text.replace(/^site \d+ fails: /, ""));
}

export function gapInWords(leftOut: number, next: number): string {
  return leftOut === 1 ? `Step ${next - 1} is left out.` : `Steps ${next - leftOut} to ${next - 1} are left out.`;
}

/** A site in which nothing is seen to run is given a lane for its end. */
function endingRow(step: Step, sites: Map<string, number>): Omit<Row, "step"> {
  const { kind, actor, endedSite } = step;
  if (!endedSite) return { kind, from: actor, to: actor, text: `fails: ${whyItFails(step)}`, ends: [actor] };
  const site = `site ${endedSite}`;
  const lanes = [...sites.keys()].filter((lane) => sites.get(lane) === endedSite);
  const to = lanes.includes(actor) ? actor : lanes[0] ?? site;
  const ends = [to, ...lanes];
  return kind === "stop"
    ? { kind, from: actor, to, text: `${site} is stopped`, ends }
    : { kind, from: to, to, text: `${site} fails: ${whyItFails(step)}`, ends };
}

function stepRow(step: Step, sites: Map<string, number>): Omit<Row, "step"> {
  const { kind, actor, sender, text } = step;
  if (kind === "outside") return { kind, from: actor, to: OUTSIDE, text };
  if (kind === "repeats") return { kind, text };
  if (kind === "crash") return { kind, from: actor, to: actor, text, ends: [actor] };
  if (kind === "failure" || kind === "stop") return endingRow(step, sites);
  return { kind, from: sender ?? actor, to: actor, text: kind === "start" ? "starts" : text };
}

export function remarkInWords({ kind, text }: Remark): string {
  return kind === "note" ? text : `${text} is ${kind}`;
}

export function rowsOf(steps: Step[], sites: Map<string, number>, withLibrary: boolean): Row[] {
  const numbers = numbersOf(steps);
  return steps.flatMap((step, index) => {
    const number = numbers[index] ?? 0;
    const rows: Omit<Row, "step">[] = [];
    if (step.leftOut) rows.push({ kind: "gap", text: gapInWords(step.leftOut, number) });
    if (withLibrary || !step.ofLibrary) rows.push({ ...stepRow(step, sites), number });
    for (const remark of step.remarks ?? []) rows.push({ ...remark, text: remarkInWords(remark) });
    return rows.map((row) => ({ ...row, step: index }));
  });
}
