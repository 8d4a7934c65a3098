// The types of engine.js, which Emscripten makes of playground/engine. Every pointer is a number.

/** The functions of engine/host.h. */
export interface Host {
  output(bytes: number, length: number): void;
  messages(bytes: number, length: number): void;
  formatted(bytes: number, length: number): void;
  read(bytes: number, size: number): number;
  diagnostic(severity: number, message: number, file: number, ...range: Corners): void;
  name(text: number, type: number, comment: number, ...range: Corners): void;
  event(kind: number, milliseconds: number, host: number, to: number, text: number, length: number): void;
  file(path: number, length: number): number;
  step(...step: StepMembers): boolean;
  remark(kind: number, from: number, to: number, text: number): void;
  waiting(isMessage: number, text: number, actor: number, place: number, count: number): void;
}

export type StepMembers = [
  kind: number,
  actor: number,
  sender: number,
  text: number,
  place: number,
  cause: number,
  output: number,
  outputLength: number,
  startsLoop: number,
  ofLibrary: number,
  isStop: number,
  actorSite: number,
  senderSite: number,
  endedSite: number,
];

export type Corners = [line: number, column: number, endLine: number, endColumn: number];

/** The functions of engine/exports.txt. The views of memory are replaced whenever it grows. */
export interface Instance {
  HEAPU8: Uint8Array;
  HEAP32: Int32Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
  _tyco_free(handle: number): void;
  _tyco_set(handle: number, name: number, value: number): number;
  _tyco_error(handle: number): number;
  _tyco_exit_status(handle: number): number;
  _tyco_on_step(handle: number, listener: 0, context: 0): void;
  _tyco_on_interrupt(handle: number, flag: number): void;
  _engine_new(): number;
  _engine_use_world(handle: number): void;
  _engine_compile(handle: number, name: number, source: number, length: number, code: number): number;
  _engine_inspect(handle: number, name: number, source: number, length: number, line: number, column: number): number;
  _engine_format(handle: number, name: number, source: number, length: number): number;
  _engine_start(handle: number, code: number, name: number): number;
  _engine_run(handle: number, steps: number): number;
}

/** As tyco_status. */
export const Status = { ok: 0, paused: 1, waiting: 2, failed: 3, refused: 4, noMemory: 5 } as const;

/** The default export of engine.js. */
export type Factory = (options: object) => Promise<Instance>;

/** Makes an instance, with memory and files of its own. */
export type Instantiate = (host: Host) => Promise<Instance>;

/** The code is compiled only once, so that a new instance is cheap. */
export function instantiator(factory: Factory, code: WebAssembly.Module): Instantiate {
  return (host) =>
    new Promise((resolve, reject) => {
      const instantiateWasm = (imports: WebAssembly.Imports, receive: (made: WebAssembly.Instance) => void) => {
        WebAssembly.instantiate(code, imports).then(receive).catch(reject);
        return {};
      };
      factory({ host, instantiateWasm, locateFile: (name: string) => name }).then(resolve, reject);
    });
}
