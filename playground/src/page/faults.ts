// Outcomes in plain words.
import type { Outcome, Place } from "../protocol";

export function isFault(outcome: Outcome): boolean {
  return !!(outcome.error || outcome.status || outcome.stuck.length || outcome.deadlock?.length ||
    outcome.unmet?.length);
}

export function title(outcome: Outcome): string {
  if (outcome.lacks_input) return "The input runs out";
  if (outcome.breaks_invariant) return "An invariant is broken";
  if (outcome.error) return "Fails";
  if (outcome.status) return `Exits with status ${outcome.status}`;
  if (outcome.deadlock?.length) return "Deadlock";
  if (outcome.stuck.length) return "A reply never comes";
  if (outcome.unmet?.length) return "A goal is never met";
  return outcome.status === undefined ? "Goes on for ever" : "Ends normally";
}

/** The place in "FILE:LINE:COLUMN…", unless FILE is one of the library's. The engine calls the program main. */
export function placeIn(position: string): Place | undefined {
  const [, line, column] = /^main\.\w+:(\d+):(\d+)/.exec(position) ?? [];
  return line ? { line: Number(line), column: Number(column) } : undefined;
}

/** A run-time error without its position. */
export function reason(error: string): string {
  return error.replace(/^\S+: run-time error: /, "");
}

export function where(positions: string[]): string {
  const lines = [...new Set(positions.flatMap((position) => placeIn(position)?.line ?? []))];
  return lines.length ? `at line${lines.length > 1 ? "s" : ""} ${lines.join(", ")}` : "in the library";
}

/** A sentence for each fault. */
export function explain({ error, deadlock, stuck, unmet, status, lacks_input, breaks_invariant }: Outcome): string[] {
  const sentences = [];
  if (lacks_input) sentences.push("It waits for more than is in the Input box. That is no fault of the program.");
  if (error && breaks_invariant) sentences.push(`The Always ${where([error])} does not hold: ${reason(error)}`);
  else if (error) sentences.push(placeIn(error) ? `It fails ${where([error])}: ${reason(error)}` : error);
  if (deadlock?.length) sentences.push(`Processes wait for each other ${where(deadlock)}, so none can go on.`);
  if (stuck.length) sentences.push(`A call ${where(stuck)} is never answered.`);
  for (const goal of unmet ?? []) sentences.push(`The goal “${goal}” is never reached.`);
  if (status === undefined) sentences.push("The run goes on for ever.");
  return sentences;
}

export function faultLines({ error, deadlock = [], stuck }: Outcome): number[] {
  return [error ?? "", ...deadlock, ...stuck].flatMap((position) => placeIn(position)?.line ?? []);
}
