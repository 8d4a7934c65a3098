// The page's end of a worker.
import type { Envelope, Request, Response } from "../protocol";

const PATIENCE_MS = 20_000;

export class Client {
  private worker?: Worker;
  /** When the worker had its engine. */
  private loadedAt = Infinity;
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

  /** Sends a request that has one response. A worker that takes too long, downloads apart, is replaced. */
  ask(body: Request): Promise<Response> {
    return new Promise((resolve) => {
      const askedAt = performance.now();
      const timer = setInterval(() => {
        const waited = performance.now() - Math.max(askedAt, this.loadedAt);
        if (waited > PATIENCE_MS) this.fail("The compiler took too long.");
      }, 1000);
      this.request(body, (response) => {
        clearInterval(timer);
        resolve(response);
      });
    });
  }

  /** Ends the worker. The next request starts another. */
  stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.loadedAt = Infinity;
    this.listeners.clear();
  }

  private start(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = (event: MessageEvent<Envelope<Response>>) => worker === this.worker && this.receive(event.data);
    worker.onerror = (event) => {
      if (worker !== this.worker) return;
      if (this.loadedAt === Infinity) this.failToLoad(event.message || "worker.js did not arrive");
      else this.fail(`The engine has stopped: ${event.message}`);
    };
    return worker;
  }

  private receive({ id, body }: Envelope<Response>): void {
    if (body.kind === "loaded") {
      if (body.failure === undefined) this.loadedAt = performance.now();
      else this.failToLoad(body.failure);
      return;
    }
    const listener = this.listeners.get(id);
    if (!["output", "wants-input", "progress", "found"].includes(body.kind)) this.listeners.delete(id);
    listener?.(body);
  }

  /** A worker remembers an import that has failed, so only a new one can try again. */
  private failToLoad(why: string): void {
    this.fail(`The engine could not be loaded (${why}). Check the connection; there is no need to reload.`, true);
  }

  private fail(message: string, passing = false): void {
    const listeners = [...this.listeners.values()];
    this.stop();
    for (const listener of listeners) listener({ kind: "trouble", message, passing });
  }
}
