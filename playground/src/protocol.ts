// What the page and its worker say to each other. Lines and columns count from 1, in characters.

export type Language = "tyco" | "pi" | "abcl";

export interface Program {
  language: Language;
  source: string;
}

export interface Place {
  line: number;
  column: number;
}

export interface Diagnostic {
  severity: "error" | "warning" | "note";
  message: string;
  /** Absent if it is about no one place of the program's own source. */
  range?: { from: Place; to: Place };
}

/** A process, and a "FILE:LINE:COLUMN". */
export interface Party {
  actor: string;
  place: string;
}

/** One who waits for ever, and for whom; see `waits` in tyco-machine(1). */
export interface Blame extends Party {
  text: string;
  why: "waiting" | "kept" | "dropped" | "ended" | "untaken" | "lost";
  through?: string;
  on: Party[];
}

/** One entry of `tyco --explore --json`. It has no status if the run goes on for ever. */
export interface Outcome {
  output: string;
  status?: number;
  schedule: string;
  stuck: string[];
  deadlock?: string[];
  unmet?: string[];
  waits?: Blame[];
  /** It waits for more input than it was given, and has no other fault. */
  lacks_input?: boolean;
  /** The error is that the test of an Always has given false. */
  breaks_invariant?: boolean;
  error?: string;
}

export interface Exploration {
  complete: boolean;
  reason?: string;
  states: number;
  outcomes: Outcome[];
  endless?: Outcome[];
  sampled?: { runs: number };
  /** The texts of the conditions of Sometimes that were never true. */
  never?: string[];
}

/** How far a search has come, and the outcomes that it has found since it last told. */
export interface Findings {
  states: number;
  runs: number;
  outcomes: Outcome[];
}

/** Messages that nobody has taken, or objects that have no message, all alike. */
export interface Waiting {
  kind: "message" | "object";
  /** In the words of the source: `c!add[1]`, or `let n = c!get[]`. */
  text: string;
  /** The process that has sent it, or that waits. */
  actor: string;
  place?: Place;
  count: number;
}

/** A note for an `Always`, or what has befallen a message, between one step and the next. */
export interface Remark {
  kind: "note" | "lost" | "duplicated";
  from: string;
  to: string;
  text: string;
}

export interface Step {
  kind: "start" | "call" | "message" | "reply" | "outside" | "failure" | "stop" |
    // Only a simulated run has these. Its actors are hosts, and its steps have times.
    "event" | "trouble" | "crash" | "print" | "repeats";
  milliseconds?: number;
  /** The process that acts. Each is a lane of the chart. */
  actor: string;
  /** Who has sent the message that it takes. For "outside", the actor is the sender. */
  sender?: string;
  text: string;
  /** The code that runs, and the send or call that has caused it. Absent if in the library. */
  place?: Place;
  cause?: Place;
  /** What the step prints, and all that waits after it. */
  output: string;
  waiting: Waiting[];
  /** The steps from this one on can repeat for ever. */
  startsLoop: boolean;
  /** It is the library's own business, and is drawn only on request. */
  ofLibrary?: boolean;
  /** The main site is 0. The last is the one that fails or is stopped. */
  actorSite?: number;
  senderSite?: number;
  endedSite?: number;
  remarks?: Remark[];
  /** So many steps before this one are left out. They still count, and its output begins with theirs. */
  leftOut?: number;
}

/** One event of a simulated run, as tyco_event. */
export interface WorldEvent {
  kind: "program" | "trouble" | "crash" | "connection" | "message" | "disk" | "print" | "fault";
  milliseconds: number;
  host: string;
  to?: string;
  text: string;
}

/** What `tyco --simulate --json` prints. A seed may be too large for a number. */
export interface Verdict {
  runs: number;
  failure?: { seed: string; fault: string };
}

export type Request =
  /** Runs so many seeds, from the one given. The files lie beside the program. */
  | { kind: "simulate"; program: Program; files: Map<string, string>; seed: string; runs: number }
  | { kind: "check"; program: Program }
  | { kind: "hover"; program: Program; place: Place }
  | { kind: "format"; program: Program }
  | { kind: "run"; program: Program }
  | { kind: "input"; text: string }
  | { kind: "end-input" }
  /** Each "output" must be acknowledged, or the program is held back. */
  | { kind: "shown" }
  /** With a seed, it only samples runs. */
  | { kind: "explore"; program: Program; input: string; fifo: boolean; seed?: number }
  | { kind: "replay"; program: Program; input: string; schedule: string }
  /** Asks how a schedule ends. */
  | { kind: "follow"; program: Program; input: string; schedule: string };

/** "rejected" can answer a run, a search or a replay. So can "trouble", which says why in words. */
export type Response =
  /** Only a simulation of one run has events. They are its last, and `dropped` counts the others. */
  | { kind: "simulated"; verdict: Verdict; events: WorldEvent[]; dropped: number }
  | { kind: "checked"; diagnostics: Diagnostic[] }
  | { kind: "hovered"; name?: { text: string; type?: string; comment?: string; from: Place; to: Place } }
  | { kind: "formatted"; source: string }
  | { kind: "rejected"; diagnostics: Diagnostic[] }
  /** With `passing`, the engine has not arrived, and the same request may succeed later. */
  | { kind: "trouble"; message: string; passing?: boolean }
  /** A worker says this once, unasked. One that has failed is of no further use. */
  | { kind: "loaded"; failure?: string }
  | { kind: "output"; stream: "out" | "error"; text: string }
  | { kind: "wants-input" }
  | { kind: "ended"; status: number; error?: string }
  | { kind: "progress"; text: string }
  | { kind: "found"; findings: Findings }
  | { kind: "explored"; exploration: Exploration }
  | { kind: "replayed"; steps: Step[] }
  /** There is no outcome if the schedule does not fit. */
  | { kind: "followed"; outcome?: Outcome };

/** A response has the id of the request that it answers. To stop a run, end the worker. */
export interface Envelope<Body> {
  id: number;
  body: Body;
}
