// The worker: loads the engine that lies beside it, and serves the page.
import { instantiator, type Factory, type Instantiate } from "./engine-module";
import { Service } from "./engine-service";
import type { Envelope, Request, Response } from "./protocol";

/** Not compileStreaming, which depends on the server to know the type of a .wasm file. */
async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL("engine.wasm", import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

async function load(): Promise<Instantiate> {
  const script = import(new URL("engine.js", import.meta.url).href) as Promise<{ default: Factory }>;
  const [{ default: factory }, code] = await Promise.all([script, compile()]);
  return instantiator(factory, code);
}

const loaded = load();
const report = (failure?: string) =>
  self.postMessage({ id: 0, body: { kind: "loaded", failure } } satisfies Envelope<Response>);
loaded.then(() => report(), (error: unknown) => report(error instanceof Error ? error.message : String(error)));

const service = new Service(
  async (host) => (await loaded)(host),
  (envelope) => self.postMessage(envelope),
);
self.onmessage = (event: MessageEvent<Envelope<Request>>) => void service.take(event.data);
