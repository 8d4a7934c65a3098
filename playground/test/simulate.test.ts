// Simulate: verdicts, Stop, charts of seeds and links to them.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { mainScenario, scenario, see, shot, write } from "./browser";

const RAFT = "simulations/raft/failover.tyco";

async function draw(page: Page, seed: string): Promise<void> {
  await page.fill("#seed", seed);
  await page.click("#draw-seed");
  await see(page, "#heading", `Seed ${seed} `);
}

mainScenario("Simulate gives the lowest seed that fails, and draws any seed", async (page) => {
  await write(page, 'import "check"\nimport "random"\nAssert[Below[20] > 0, "<b>unlucky</b>"];');
  await page.click("#simulate");
  await see(page, "#verdict", /The lowest seed that fails is \d+/);
  const lowest = Number(await page.inputValue("#seed"));
  await page.click("#verdict .fault");
  await see(page, "#ending.fault", "<b>unlucky</b>");
  await page.click("#all-outcomes");
  await draw(page, String(lowest - 1));
  await page.keyboard.press("End");
  await see(page, "#ending", "passes");
});

scenario("Raft loses its leader in a short chart, and a link keeps the seed and step", async (page) => {
  await page.selectOption("#menu", RAFT);
  await page.click("#simulate");
  await see(page, "#status", /\d+ of 1000 runs/);
  await page.click("#stop");
  await see(page, "#status", "Stopped");
  await see(page, "#verdict", /\d+ of 1000 runs have passed/);
  await see(page, "#beside", "protocol.tyco");
  await shot(page, "seeds");
  await draw(page, "2");
  assert.deepEqual(await page.locator(".heads text").allTextContents(), ["n0", "n1", "n2", "test"]);
  const labels = await page.locator(".step .label").allTextContents();
  assert.match(labels.join("\n"), /1 elect[^]*SET colour blue[^]*crashes[^]*\d elect[^]*\d vote[^]*still blue/);
  assert.ok(labels.length < 80);
  await page.locator(".step.crash").click();
  await see(page, "#caption", "crashes");
  const count = (await page.textContent("#count")) ?? "";
  await page.click("#share");
  await see(page, "#notice-text", "at this step");
  const other = await page.context().newPage();
  await other.goto(await page.inputValue("#link"));
  await see(other, "#heading", "Seed 2 passes");
  await see(other, "#count", count);
  await other.keyboard.press("End");
  await shot(other, "raft");
});

scenario("a seed gives the run that the command gives", async (page) => {
  const command = join(process.argv[2] ?? "", "../../tyco");
  const options = ["--simulate=1", "--seed=7", "--trace", "../examples/raft/failover.tyco"];
  const { stderr } = spawnSync(command, options, { encoding: "utf8" });
  const traced = Array.from(stderr.matchAll(/^(\S+) s (\w+): (crashes|has synced .*)$/gm), ([, time, host, what]) =>
    `${host} ${what}At ${time} s`);
  await page.selectOption("#menu", RAFT);
  await page.click("#simulate");
  await page.check("#everything");
  await draw(page, "7");
  const drawn = await page.locator(".step", { hasText: /crashes|has synced/ }).evaluateAll((rows) =>
    rows.map((row) => {
      row.dispatchEvent(new MouseEvent("click"));
      return document.getElementById("caption")?.textContent;
    }));
  assert.ok(traced.length > 10);
  assert.deepEqual(drawn, traced);
});

scenario("heartbeats are folded, and a run with no events is drawn", async (page) => {
  await write(page, `import "stream" import "tcp" import "time"
let ok(listener) = Listen["0.0.0.0", 1] in let ok(socket) = Connect["test", 1] in
def Beat(n) = let ok() = Write[socket, if n < 30 then "beat \\(n)" else "bye"] in Sleep[100]; if n < 30 then Beat[n + 1]
in Beat[0]`);
  await page.click("#simulate");
  await draw(page, "1");
  assert.deepEqual(await page.locator(".step .label").allTextContents(), ["beat 0", "… 29 repeated messages", "bye"]);
  await write(page, "inaction");
  await page.click("#simulate");
  await see(page, "#verdict", "1,000 runs passed");
  await draw(page, "1");
  await see(page, "#ending", "Seed 1 passes");
});
