// Runs a program in slices. Between them the worker takes its messages, and output goes to the page.
import { Engine } from "./engine";
import { Status, type Instantiate } from "./engine-module";
import { Decoder, Input } from "./engine-streams";
import type { Program, Response } from "./protocol";

const settings = { "max-heap": "256M", "warn-if-stuck": "yes" };
const stepsAtATime = 10_000;
const sliceMilliseconds = 15;
/** The machine does not say when its next timer is due, so it is asked again this soon. */
const waitMilliseconds = 4;
/** In characters: the most in one message, and how many may wait before the program is held back. */
const batchLength = 32_768;

type Stream = "out" | "error";

/** Lets messages in. Unlike a timer, a channel is never slowed down by the browser. */
function giveWay(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** How much of the text fits in a batch, without half of a surrogate pair. */
function batchEnd(text: string): number {
  return (text.codePointAt(batchLength - 1) ?? 0) > 0xffff ? batchLength - 1 : batchLength;
}

export class Run {
  private input = new Input();
  private decoders = { out: new Decoder(), error: new Decoder() };
  private unsent: { stream: Stream; text: string }[] = [];
  private unsentLength = 0;
  private awaitsShown = false;
  private lacksInput = false;
  private hasAskedForInput = false;
  private cancelled = false;
  private wake?: () => void;

  constructor(private send: (response: Response) => void) {}

  async perform(instantiate: Instantiate, program: Program): Promise<void> {
    const engine = await Engine.create(instantiate, {
      output: (bytes) => this.write("out", this.decoders.out.add(bytes)),
      messages: (bytes) => this.write("error", this.decoders.error.add(bytes)),
      read: (size) => this.read(size),
    });
    if (!engine.start(program, settings)) return this.send({ kind: "rejected", diagnostics: engine.diagnostics });
    let status: number = Status.paused;
    while (!this.cancelled) {
      status = this.slice(engine);
      if (status !== Status.paused && status !== Status.waiting) break;
      this.flush();
      await (status === Status.waiting ? this.sleep(waitMilliseconds) : giveWay());
      while (!this.cancelled && this.unsentLength >= batchLength) await this.sleep();
    }
    if (!this.cancelled) await this.finish(engine, status);
  }

  /** With no text, the input ends. */
  give(text?: string): void {
    if (text === undefined) this.input.end();
    else this.input.add(text);
    this.lacksInput = this.hasAskedForInput = false;
    this.wake?.();
  }

  shown(): void {
    this.awaitsShown = false;
    this.flush();
    this.wake?.();
  }

  cancel(): void {
    this.cancelled = true;
    this.wake?.();
  }

  private slice(engine: Engine): number {
    const until = performance.now() + sliceMilliseconds;
    let status;
    do status = engine.run(stepsAtATime);
    while (status === Status.paused && this.unsentLength < batchLength && performance.now() < until);
    return status;
  }

  private async finish(engine: Engine, status: number): Promise<void> {
    const error = status === Status.ok ? undefined : engine.error + this.withdraw(engine.error);
    this.write("out", this.decoders.out.end());
    this.write("error", this.decoders.error.end());
    this.lacksInput = false;
    for (this.flush(); !this.cancelled && this.unsent.length; ) await this.sleep();
    if (this.cancelled) return;
    // The machine has no status if memory has run out as it ended.
    const exitStatus = engine.exitStatus < 0 ? 1 : engine.exitStatus;
    this.send({ kind: "ended", status: exitStatus, ...(error && { error }) });
  }

  /** The machine has also written its error to the messages, but the page should show it once.
   * Returns the notes that follow it there, which say where the failing code was called from. */
  private withdraw(error: string): string {
    const last = this.unsent.at(-1);
    const at = last?.stream === "error" ? last.text.lastIndexOf(error) : -1;
    if (!last || at < 0) return "";
    const notes = last.text.slice(at + error.length).trimEnd();
    const start = last.text.lastIndexOf("\n", at) + 1;
    this.unsentLength -= last.text.length - start;
    last.text = last.text.slice(0, start);
    if (!last.text) this.unsent.pop();
    return notes;
  }

  private read(size: number): Uint8Array | null {
    const bytes = this.input.take(size);
    this.lacksInput = !bytes;
    return bytes;
  }

  private write(stream: Stream, text: string): void {
    const last = this.unsent.at(-1);
    if (last?.stream === stream) last.text += text;
    else if (text) this.unsent.push({ stream, text });
    this.unsentLength += text.length;
  }

  /** Sends a batch if the page is ready for one, and says once that input is wanted. */
  private flush(): void {
    if (this.cancelled) return;
    const first = this.unsent[0];
    if (first && !this.awaitsShown) {
      const text = first.text.slice(0, batchEnd(first.text));
      first.text = first.text.slice(text.length);
      if (!first.text) this.unsent.shift();
      this.unsentLength -= text.length;
      this.awaitsShown = true;
      this.send({ kind: "output", stream: first.stream, text });
    }
    if (this.lacksInput && !this.hasAskedForInput) {
      this.hasAskedForInput = true;
      this.send({ kind: "wants-input" });
    }
  }

  /** Waits for word from the page, or for so long at most. */
  private sleep(milliseconds?: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = milliseconds === undefined ? undefined : setTimeout(resolve, milliseconds);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
