// Turns the events of a simulated run into the steps of a chart that a person can follow.
import type { Step, WorldEvent } from "../protocol";
import { plural } from "./dom";

const KINDS: Record<WorldEvent["kind"], Step["kind"]> = {
  program: "event", connection: "event", disk: "event", trouble: "trouble", crash: "crash",
  message: "message", print: "print", fault: "failure",
};

/** The words of a text in which each follows its length, as in "3:GET3:key". Undefined for any other text. */
function countedWords(text: string): string[] | undefined {
  const words = [];
  for (let rest = text; rest;) {
    const [head, length] = /^(\d+):/.exec(rest) ?? [];
    const end = (head?.length ?? 0) + Number(length);
    if (!head || end > rest.length) return undefined;
    words.push(rest.slice(head.length, end));
    rest = rest.slice(end);
  }
  return words.length > 1 ? words : undefined;
}

/** A message without the lengths and line ends that only frame it. */
function unframed(text: string): string {
  const [head = "", length] = /^(\d+)\r?\n/.exec(text) ?? [];
  const body = Number(length) === text.length - head.length ? text.slice(head.length) : text;
  const words = countedWords(body)?.map((word) => countedWords(word)?.join(" ") ?? (word || '""'));
  return (words?.join(" ") ?? body).replace(/\r?\n$/, "").replace(/\r?\n/g, " ↵ ");
}

/** Whether two messages differ in one number at most, as a heartbeat does from the last. */
function alike(a: string, b: string): boolean {
  const [these, those] = [a.match(/\d+/g) ?? [], b.match(/\d+/g) ?? []];
  return a.replace(/\d+/g, "0") === b.replace(/\d+/g, "0") && these.filter((n, i) => n !== those[i]).length <= 1;
}

/** Of three or more messages alike that one host sends another in a row, all but the first. */
function repeatsIn(events: WorldEvent[]): Set<WorldEvent> {
  const repeats = new Set<WorldEvent>();
  const latest = new Map<string, WorldEvent[]>();
  for (const event of events.filter(({ kind }) => kind === "message")) {
    const way = JSON.stringify([event.host, event.to]);
    const [last, earlier] = latest.get(way) ?? [];
    const goesOn = last && alike(last.text, event.text);
    if (goesOn && earlier) repeats.add(last).add(event);
    latest.set(way, goesOn ? [event, last] : [event]);
  }
  return repeats;
}

function stepOf({ kind, milliseconds, host, to, text }: WorldEvent): Step {
  const printed = kind === "print";
  return {
    kind: KINDS[kind],
    actor: to ?? host,
    sender: to === undefined ? undefined : host,
    text: printed ? `prints: ${text}` : text,
    output: printed ? `${host}: ${text}\n` : "",
    milliseconds,
    waiting: [],
    startsLoop: false,
  };
}

/** Every event, with each message as it was written. */
export function allSteps(events: WorldEvent[]): Step[] {
  return events.map((event) =>
    stepOf(event.kind === "message" ? { ...event, text: JSON.stringify(event.text) } : event));
}

/** Leaves out connections and syncs, and makes one step of the repeats between two other events. */
export function mainSteps(events: WorldEvent[]): Step[] {
  const kept = events
    .filter(({ kind }) => kind !== "connection" && kind !== "disk")
    .map((event) => (event.kind === "message" ? { ...event, text: unframed(event.text) } : event));
  const repeats = repeatsIn(kept);
  const steps: Step[] = [];
  let count = 0;
  for (const event of kept) {
    count = repeats.has(event) ? count + 1 : 0;
    if (count > 1) steps.pop();
    const text = `… ${plural(count, "repeated message")}`;
    steps.push(count ? { ...stepOf({ ...event, to: undefined, text }), kind: "repeats" } : stepOf(event));
  }
  return steps;
}
