// The page's end of a worker.
import type { Envelope, Request, Response } from "../protocol";

const PATIENCE_MS = 20_000;

export class Client {
  private worker?: Worker;
  private lastId = 0;
  private readonly listeners = new Map<number, (response: Response) => void>();

  /** Sends a request, whose responses go to the listener until the last of them. */
  request(body: Request, listener: (response: Response) => void): number {
    this.listeners.set(++this.lastId, listener);
    this.tell(body);
    return this.lastId;
  }

  /** Sends something that belongs to the latest request. */
  tell(body: Request): void {
    this.worker ??= this.start();
    this.worker.postMessage({ id: this.lastId, body } satisfies Envelope<Request>);
  }

  /** Sends a request that has one response. A worker that takes too long is replaced. */
  ask(body: Request): Promise<Response> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.fail("The compiler took too long."), PATIENCE_MS);
      this.request(body, (response) => {
        clearTimeout(timer);
        resolve(response);
      });
    });
  }

  /** Ends the worker. The next request starts another. */
  stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.listeners.clear();
  }

  private start(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = (event: MessageEvent<Envelope<Response>>) => this.receive(event.data);
    worker.onerror = (event) => {
      if (worker === this.worker) this.fail(event.message || "The engine could not be loaded.");
    };
    return worker;
  }

  private receive({ id, body }: Envelope<Response>): void {
    const listener = this.listeners.get(id);
    if (!["output", "wants-input", "progress", "found"].includes(body.kind)) this.listeners.delete(id);
    listener?.(body);
  }

  private fail(message: string): void {
    const listeners = [...this.listeners.values()];
    this.stop();
    for (const listener of listeners) listener({ kind: "trouble", message });
  }
}
