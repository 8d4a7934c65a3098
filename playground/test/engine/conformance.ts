// Gives the conformance cases to the engine. Their own runner describes the format.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Language, Program } from "../../src/protocol";
import type { Client } from "./client";

interface Case {
  name: string;
  program: Program;
  sections: Map<string, { word: string; text: string }>;
}

function readCases(file: string): Case[] {
  const [head = "", ...cases] = readFileSync(file, "utf8").split(/^=== /m);
  const language = /^suffix \.(\w+)/.exec(head)?.[1] as Language;
  return cases.map((text) => {
    const name = text.slice(0, text.indexOf("\n"));
    const [source = "", ...parts] = text.slice(name.length + 1).split(/^--- (\w+) ?(.*)\n/m);
    const sections: Case["sections"] = new Map();
    while (parts.length) {
      const [kind = "", word = "", text = ""] = parts.splice(0, 3);
      sections.set(kind, { word, text });
    }
    return { name, program: { language, source }, sections };
  });
}

async function judge(client: Client, { program, sections }: Case): Promise<void> {
  const last = await client.run(program, sections.get("in")?.text);
  const [rejected, fails, out] = ["rejected", "fails", "out"].map((kind) => sections.get(kind));
  if (rejected) {
    assert(last?.kind === "rejected", JSON.stringify(last));
    assert(last.diagnostics.some((d) => d.range && d.severity !== "warning" && d.message.includes(rejected.word)));
    return;
  }
  assert(last?.kind === "ended", JSON.stringify(last));
  assert.equal(last.status, fails ? 1 : 0, last.error);
  if (fails) assert(/^\S+:\d+:\d+: run-time error: (.*)/.exec(last.error ?? "")?.[1]?.includes(fails.word), last.error);
  const lines = (text: string) => (out?.word ? text.split("\n").sort() : text);
  assert.deepEqual(lines(client.output), lines(out?.text ?? ""));
}

export function testConformance(client: Client, folder: string): void {
  // Hosts need a network. One case wants `"a" = "a"` rejected, which only --core does.
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter(
    (file) => file.endsWith(".cases") && file !== "hosts.cases",
  );
  assert(files.length, `${folder} has no cases`);
  for (const file of files) {
    const cases = readCases(join(folder, file)).filter(({ name }) => name !== "only-integers-compare");
    assert(cases.length, `${file} has no cases`);
    for (const one of cases) test(`${file}: ${one.name}`, () => judge(client, one));
  }
}
