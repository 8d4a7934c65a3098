// One instance of the compiler and machine, in terms of strings rather than pointers.
import { Status, type Corners, type Host, type Instance, type Instantiate, type StepMembers } from "./engine-module";
import type { Diagnostic, Place, Program, Response, Step, WorldEvent } from "./protocol";

/** Where a program's bytes go and come from. Those that it is given last only for the call. */
export interface Streams {
  output?(bytes: Uint8Array): void;
  messages?(bytes: Uint8Array): void;
  /** At most `size` bytes; none at the end of the input, and null if there are none yet. */
  read(size: number): Uint8Array | null;
  /** Is told each step of a replay, whose `waiting` and `remarks` are filled in next. Returns false to end it. */
  step?(step: Step): boolean;
  /** For a simulation: the files beside the program, and who is told the events if it has one run. */
  world?: { files: Map<string, string>; event?(event: WorldEvent): void };
}

export type Settings = Record<string, string>;
type Name = Extract<Response, { kind: "hovered" }>["name"];

const severities = ["error", "warning", "note"] as const;
const stepKinds = ["start", "call", "message", "reply", "outside", "failure"] as const;
const remarkKinds = ["note", "lost", "duplicated"] as const;
const eventKinds = ["program", "trouble", "crash", "connection", "message", "disk", "print", "fault"] as const;
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function rangeOf([line, column, endLine, endColumn]: Corners): { from: Place; to: Place } {
  return { from: { line, column }, to: { line: endLine, column: endColumn } };
}

export class Engine {
  private wasm!: Instance;
  private handle = 0;
  /** What has been allocated for the handle, and is freed with it. */
  private owned: number[] = [];
  private name = "";
  private code = 0;
  private interruptFlag = 0;
  private hovered: Name;
  private formatted = "";
  private tellsSteps = false;
  private hasWorld = false;
  /** What the last compilation has reported. */
  diagnostics: Diagnostic[] = [];

  static async create(instantiate: Instantiate, streams?: Streams): Promise<Engine> {
    const engine = new Engine();
    engine.wasm = await instantiate(engine.host(streams));
    engine.tellsSteps = !!streams?.step;
    engine.hasWorld = !!streams?.world;
    return engine;
  }

  check(program: Program): Diagnostic[] {
    this.compile(program, { check: "yes" });
    return this.diagnostics;
  }

  hover(program: Program, { line, column }: Place): Name {
    this.reset(program, {});
    const source = encoder.encode(program.source);
    const [name, bytes] = [this.string(this.name), this.copy(source)];
    const status = this.wasm._engine_inspect(this.handle, name, bytes, source.length, line, column);
    if (status !== Status.failed) this.require(status);
    return this.hovered;
  }

  format(program: Program): Response {
    this.reset(program, {});
    const source = encoder.encode(program.source);
    const status = this.wasm._engine_format(this.handle, this.string(this.name), this.copy(source), source.length);
    if (status === Status.failed) return { kind: "rejected", diagnostics: this.diagnostics };
    this.require(status);
    return { kind: "formatted", source: this.formatted };
  }

  /** Returns false if the program is rejected. An instance starts one program at most. */
  start(program: Program, settings: Settings): boolean {
    if (!this.compile(program, settings)) return false;
    this.interruptFlag = this.allocate(4);
    this.wasm._tyco_on_interrupt(this.handle, this.interruptFlag);
    this.require(this.wasm._engine_start(this.handle, this.code, this.string(this.name)));
    return true;
  }

  /** Returns a Status. With no count of steps, it runs to the end. */
  run(steps = 0): number {
    return this.wasm._engine_run(this.handle, steps);
  }

  /** Ends a search early. One of the streams may call it. */
  interrupt(): void {
    this.wasm.HEAP32[this.interruptFlag / 4] = 1;
  }

  get exitStatus(): number {
    return this.wasm._tyco_exit_status(this.handle);
  }

  get error(): string {
    return this.text(this.wasm._tyco_error(this.handle));
  }

  private compile(program: Program, settings: Settings): boolean {
    this.reset(program, settings);
    const source = encoder.encode(program.source);
    const [name, bytes, code] = [this.string(this.name), this.copy(source), this.allocate(4)];
    const status = this.wasm._engine_compile(this.handle, name, bytes, source.length, code);
    if (status === Status.failed) return false;
    this.require(status);
    this.code = this.wasm.HEAP32[code / 4] ?? 0;
    return true;
  }

  private reset(program: Program, settings: Settings): void {
    if (this.handle) this.wasm._tyco_free(this.handle);
    for (const pointer of this.owned.splice(0)) this.wasm._free(pointer);
    this.handle = this.wasm._engine_new();
    if (!this.handle) throw new Error("out of memory");
    // A replay whose steps are told prints nothing itself.
    if (!this.tellsSteps) this.wasm._tyco_on_step(this.handle, 0, 0);
    if (this.hasWorld) this.wasm._engine_use_world(this.handle);
    this.name = `main.${program.language}`;
    this.diagnostics = [];
    this.hovered = undefined;
    for (const [name, value] of Object.entries({ "no-advice": "yes", ...settings }))
      this.require(this.wasm._tyco_set(this.handle, this.string(name), this.string(value)));
  }

  private require(status: number): void {
    if (status !== Status.ok) throw new Error(this.error);
  }

  private host(streams?: Streams): Host {
    let latest: Step | undefined;
    return {
      output: (bytes, length) => streams?.output?.(this.wasm.HEAPU8.subarray(bytes, bytes + length)),
      messages: (bytes, length) => streams?.messages?.(this.wasm.HEAPU8.subarray(bytes, bytes + length)),
      formatted: (bytes, length) => (this.formatted = decoder.decode(this.wasm.HEAPU8.subarray(bytes, bytes + length))),
      read: (bytes, size) => {
        const input = streams ? streams.read(size) : new Uint8Array();
        if (input) this.wasm.HEAPU8.set(input, bytes);
        return input ? input.length : -1;
      },
      diagnostic: (severity, message, file, ...corners) => {
        const diagnostic: Diagnostic = { severity: severities[severity] ?? "error", message: this.text(message) };
        if (corners[0] && this.text(file) === this.name) diagnostic.range = rangeOf(corners);
        this.diagnostics.push(diagnostic);
      },
      name: (text, type, comment, ...corners) => {
        const about = { type: this.text(type) || undefined, comment: this.text(comment) || undefined };
        this.hovered = { text: this.text(text), ...about, ...rangeOf(corners) };
      },
      event: (kind, milliseconds, host, to, text, length) =>
        streams?.world?.event?.({
          kind: eventKinds[kind] ?? "program",
          milliseconds,
          host: this.text(host),
          to: to ? this.text(to) : undefined,
          text: decoder.decode(this.wasm.HEAPU8.subarray(text, text + length)),
        }),
      file: (path, length) => {
        const source = streams?.world?.files.get(this.text(path).replace(/^(\.\/)+/, ""));
        if (source === undefined) return 0;
        const bytes = encoder.encode(source);
        this.wasm.HEAP32[length / 4] = bytes.length;
        return this.copy(bytes);
      },
      step: (...members) => streams?.step?.((latest = this.step(members))) ?? true,
      remark: (kind, from, to, text) =>
        latest?.remarks?.push({
          kind: remarkKinds[kind] ?? "note",
          from: this.text(from),
          to: this.text(to),
          text: this.text(text),
        }),
      waiting: (isMessage, text, actor, place, count) =>
        latest?.waiting.push({
          kind: isMessage ? "message" : "object",
          text: this.text(text),
          actor: this.text(actor),
          place: this.place(place),
          count,
        }),
    };
  }

  private step([kind, actor, sender, text, place, cause, output, outputLength, ...rest]: StepMembers): Step {
    const [startsLoop, ofLibrary, isStop, actorSite, senderSite, endedSite] = rest;
    return {
      kind: isStop ? "stop" : stepKinds[kind] ?? "call",
      actor: this.text(actor),
      sender: sender ? this.text(sender) : undefined,
      text: this.text(text),
      place: this.place(place),
      cause: this.place(cause),
      output: decoder.decode(this.wasm.HEAPU8.subarray(output, output + outputLength)),
      waiting: [],
      startsLoop: Boolean(startsLoop),
      ofLibrary: Boolean(ofLibrary),
      actorSite,
      senderSite,
      endedSite,
      remarks: [],
    };
  }

  /** Reads a tyco_place, if it is in the program's own source. */
  private place(pointer: number): Place | undefined {
    const [file = 0, line = 0, column = 0] = this.wasm.HEAP32.subarray(pointer / 4, pointer / 4 + 3);
    return this.text(file) === this.name ? { line, column } : undefined;
  }

  /** The bytes are zero. */
  private allocate(size: number): number {
    const pointer = this.wasm._malloc(size);
    if (!pointer) throw new Error("out of memory");
    this.owned.push(pointer);
    this.wasm.HEAPU8.fill(0, pointer, pointer + size);
    return pointer;
  }

  private copy(bytes: Uint8Array): number {
    const pointer = this.allocate(bytes.length + 1);
    this.wasm.HEAPU8.set(bytes, pointer);
    return pointer;
  }

  private string(text: string): number {
    return this.copy(encoder.encode(text));
  }

  private text(pointer: number): string {
    const memory = this.wasm.HEAPU8;
    return pointer ? decoder.decode(memory.subarray(pointer, memory.indexOf(0, pointer))) : "";
  }
}
