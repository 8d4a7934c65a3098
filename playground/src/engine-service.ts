// Answers the requests of protocol.ts. Each run, search and replay gets a new instance of the engine,
// so it starts with no files and gives all its memory back. Checks, hovers and formatting share one.
import { Engine } from "./engine";
import { explore, follow, replay } from "./engine-explore";
import type { Instantiate } from "./engine-module";
import { Run } from "./engine-run";
import { simulate } from "./engine-simulate";
import type { Envelope, Request, Response } from "./protocol";

type Send = (response: Response) => void;

function describe(error: unknown): string {
  const words = error instanceof Error ? error.message : String(error);
  if (/call stack|recursion/i.test(words)) return "The program is nested too deeply for a browser.";
  return `The engine has stopped: ${words}`;
}

export class Service {
  private checker?: Promise<Engine>;
  private run?: Run;

  constructor(
    private instantiate: Instantiate,
    private post: (envelope: Envelope<Response>) => void,
  ) {}

  async take({ id, body }: Envelope<Request>): Promise<void> {
    const send: Send = (response) => this.post({ id, body: response });
    try {
      await this.answer(body, send);
    } catch (error) {
      send({ kind: "trouble", message: describe(error) });
    }
  }

  private async answer(request: Request, send: Send): Promise<void> {
    switch (request.kind) {
      case "check":
        return send({ kind: "checked", diagnostics: await this.ask((engine) => engine.check(request.program)) });
      case "hover": {
        const name = await this.ask((engine) => engine.hover(request.program, request.place));
        return send({ kind: "hovered", name });
      }
      case "format":
        return send(await this.ask((engine) => engine.format(request.program)));
      case "run":
        this.run?.cancel();
        this.run = new Run(send);
        return this.run.perform(this.instantiate, request.program);
      case "input":
        return this.run?.give(request.text);
      case "end-input":
        return this.run?.give();
      case "shown":
        return this.run?.shown();
      case "explore":
        return explore(this.instantiate, request, send);
      case "simulate":
        return send(await simulate(this.instantiate, request, send));
      case "replay":
        return send(await replay(this.instantiate, request));
      case "follow":
        return send(await follow(this.instantiate, request));
    }
  }

  /** An instance that has thrown may be in any state, so it is never used again. */
  private async ask<Answer>(question: (engine: Engine) => Answer): Promise<Answer> {
    const checker = (this.checker ??= Engine.create(this.instantiate));
    try {
      const engine = await checker;
      return checker === this.checker ? question(engine) : await this.ask(question);
    } catch (error) {
      if (checker === this.checker) this.checker = undefined;
      throw error;
    }
  }
}
