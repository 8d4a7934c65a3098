// What the engine answers to each request, also when a program misbehaves.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import type { Instantiate } from "../../src/engine-module";
import type { Program } from "../../src/protocol";
import { Client } from "./client";

const tyco = (source: string): Program => ({ language: "tyco", source });
const race = tyco("new c (c![1] | c![2] | c?(n) = io!puti[n])");

function testChecking(client: Client): void {
  test("an error has its place, in characters", async () => {
    const last = await client.ask({ kind: "check", program: tyco('io!puts["é😀"] | nobody![1]') });
    assert(last?.kind === "checked");
    assert.deepEqual(last.diagnostics[0]?.range, { from: { line: 1, column: 17 }, to: { line: 1, column: 23 } });
  });

  test("a hover gives the type", async () => {
    const program = tyco("def Show(count) = io!puti[count] in Show[1]");
    const last = await client.ask({ kind: "hover", program, place: { line: 1, column: 28 } });
    assert(last?.kind === "hovered");
    assert.deepEqual([last.name?.text, last.name?.type, last.name?.from.column], ["count", "int", 27]);
  });

  const nests: Record<string, (depth: number) => Program> = {
    "TyCO's sums": (n) => tyco(`io!puti[${"(1 + ".repeat(n)}1${")".repeat(n)}]`),
    "Pict's calls": (n) => ({ language: "pi", source: `run printi!${"(+ 1 ".repeat(n)}1${")".repeat(n)}` }),
    "Pict's tuples": (n) => ({ language: "pi", source: `val x = ${"[".repeat(n)}1${"]".repeat(n)}` }),
    "Pict's inputs": (n) => ({ language: "pi", source: `new c:^Int run ${"c?x = ".repeat(n)}()` }),
    "Pict's declarations": (n) => ({ language: "pi", source: "val x = (+ 1 2)\n".repeat(n) }),
    "ABCL/ST's sums": (n) => ({ language: "abcl", source: `${"(+ 1 ".repeat(n)}1${")".repeat(n)}` }),
  };
  for (const [name, nest] of Object.entries(nests))
    test(`deep nesting never overflows the stack: ${name}`, async () => {
      assert.equal((await client.run(nest(100)))?.kind, "ended", JSON.stringify(client.responses));
      for (const depth of [240, 490, 9000]) {
        const last = await client.run(nest(depth));
        if (last?.kind === "rejected") assert.match(last.diagnostics[0]?.message ?? "", /limit|deep/);
        else assert.equal(last?.kind, "ended", JSON.stringify(last));
      }
    });
}

function testRunning(client: Client): void {
  const prints = (name: string, source: string, expected: RegExp, input?: string) =>
    test(name, async () => {
      assert.deepEqual(await client.run(tyco(source), input), { kind: "ended", status: 0 });
      assert.match(client.output, expected);
    });
  const why = (call: string, ok: string) => `branch ${call} into { ok(${ok}) = io!puts["ok"], error(e) = io!puts[e] }`;

  prints("input arrives", "let s = io!gets[] in io!puts[s ^ s]", /^é😀é😀\n$/u, "é😀\n");
  prints("timers fire in order", 'import "time" (Sleep[60]; io!puti[2]) | (Sleep[20]; io!puti[1])', /^1\n2\n$/);
  prints("a site has timers", 'import "time" def Nap(r) = Sleep[9]; r![7] in let n = spawn Nap[] in io!puti[n]', /7/);
  prints("a site reads input", "def Ask(r) = io!geti[r] in let n = spawn Ask[] in io!puti[n]", /^5\n$/, "5\n");
  prints("a character is split", 'import "console" Print["\\xc3"]; Print["\\xa9"]; inaction', /^é$/);
  prints("no listening", `import "tcp" ${why('Listen["127.0.0.1", 0]', "_")}`, /browser/);
  prints("no connecting", `import "tcp" ${why('Connect["localhost", 1]', "_")}`, /browser/);
  prints("no children", `import "process" ${why('Run["true", []]', "_, _, _")}`, /browser/);
  const show = 'branch ReadFile["note"] into { ok(text) = io!puts[text], error(e) = io!puts[e] }';
  const write = `branch WriteFile["note", "kept"] into { ok() = ${show}, error(e) = io!puts[e] }`;
  prints("a file lasts for its run", `import "file" ${write}`, /^kept\n$/);
  prints("and no longer", `import "file" ${show}`, /No such file/);

  test("a full heap is an error with a place, told once", async () => {
    const grow = "def Grow(list) = let a = New[9999, 0] in let more = Cons[a, list] in Grow[more]";
    const last = await client.run(tyco(`import "array" import "list" ${grow} in let none = Nil[] in Grow[none]`));
    assert(last?.kind === "ended", JSON.stringify(last));
    assert.match(last.error ?? "", /^main\.tyco:1:\d+: run-time error: .*(heap|memory)/);
    assert.equal(client.responses.length, 1);
  });
}

function testEndlessRuns(instantiate: Instantiate): void {
  test("endless output waits until it is shown, and checks are still answered", async () => {
    const client = new Client(instantiate);
    const endless = client.ask({ kind: "run", program: tyco("def Go(n) = io!puti[n]; Go[n + 1] in Go[0]") });
    const count = async (kind: string, least: number) => {
      const now = () => client.responses.filter((response) => response.kind === kind).length;
      do await sleep(50);
      while (now() < least);
      return now();
    };
    await count("output", 1);
    client.tell({ kind: "check", program: race });
    await count("checked", 1);
    assert.equal(await count("output", 1), 1);
    client.tell({ kind: "shown" });
    assert.equal(await count("output", 2), 2);
    assert(client.output.split("\n").slice(0, -1).every((line, i) => line === String(i)));
    client.tell({ kind: "run", program: tyco("inaction") });
    await endless;
  });

  test("a trap is trouble, and the next request gets a new instance", async () => {
    let made = 0;
    const client = new Client(async (host) => {
      const instance = await instantiate(host);
      if (made++ === 0) instance._engine_new = () => instance._tyco_exit_status(0x7fff0000);
      return instance;
    });
    assert.equal((await client.ask({ kind: "check", program: race }))?.kind, "trouble");
    assert.deepEqual(await client.ask({ kind: "check", program: race }), { kind: "checked", diagnostics: [] });
  });
}

function testExploring(client: Client): void {
  const explore = async (program: Program, input = "") => {
    const last = await client.ask({ kind: "explore", program, input, fifo: false });
    assert(last?.kind === "explored", JSON.stringify(last));
    return last.exploration;
  };
  const replay = async (program: Program, schedule = "", input = "") => {
    const last = await client.ask({ kind: "replay", program, input, schedule });
    assert(last?.kind === "replayed", JSON.stringify(last));
    return last;
  };

  test("each outcome of a race can be replayed", async () => {
    const { complete, outcomes } = await explore(race);
    assert(complete);
    assert.deepEqual(outcomes.map(({ output }) => output).sort(), ["1\n", "2\n"]);
    for (const { schedule, output } of outcomes) {
      const { steps } = await replay(race, schedule);
      assert.equal(steps.map((step) => step.output).join(""), output);
      assert.equal(steps.find((step) => step.kind === "message")?.place?.line, 1);
      assert.deepEqual(steps.at(-1)?.waiting.map(({ text }) => text), [output === "1\n" ? "c![2]" : "c![1]"]);
    }
  });

  test("a failure that depends on the input is found and replayed", async () => {
    const program = tyco("let n = io!geti[] in io!puti[1 / n]");
    const [outcome] = (await explore(program, "0\n")).outcomes;
    assert.equal(outcome?.status, 1);
    assert.equal((await replay(program, outcome.schedule, "0\n")).steps.at(-1)?.kind, "failure");
  });

  test("a long replay keeps its start and its end", async () => {
    const program = tyco("def Count(n) = if n > 0 then Count[n - 1] in Count[5000]");
    const { steps } = await replay(program, (await explore(program)).outcomes[0]?.schedule);
    assert.deepEqual([steps.length, steps[2000]?.leftOut, steps.at(-1)?.text], [2500, 2502, "Count[0]"]);
  });

  test("a wrong schedule is trouble", async () => {
    assert.equal((await client.ask({ kind: "replay", program: race, input: "", schedule: "?" }))?.kind, "trouble");
  });

  test("a search without end stops at a limit", async () => {
    const { complete, reason } = await explore(tyco("def Go(n) = io!puti[n]; Go[n + 1] in Go[0] | Go[0]"));
    assert(!complete);
    assert.match(reason ?? "", /^it reached the limit on \w+$/);
  });
}

export function testRequests(instantiate: Instantiate): void {
  testChecking(new Client(instantiate));
  testRunning(new Client(instantiate));
  testEndlessRuns(instantiate);
  testExploring(new Client(instantiate));
}
