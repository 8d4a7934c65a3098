// The chart of a run: its end, its sites, its lanes and what it leaves out.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { mainScenario, openOutcome, scenario, see, shot, write } from "./browser";

async function draw(page: Page, source: string, outcome: string | RegExp = /./): Promise<void> {
  await write(page, source);
  await page.click("#explore");
  await page.locator(".outcome", { hasText: outcome }).first().click();
  await see(page, "#count", /^1 of/);
  await page.click("#last");
}

function lanes(page: Page): Promise<string[]> {
  return page.locator(".heads text:not(.site)").allTextContents();
}

mainScenario("a long run shows its end and its fault, and says what is left out", async (page) => {
  await draw(page, "def Count(n) = io!puti[6 / n] | Count[n - 1] in Count[1500]", "Fails");
  await see(page, "#count", "3003 of 3003");
  await see(page, "#ending", "division by zero");
  await see(page, "#ending", "Steps 2001 to 2503 are left out");
  await see(page, ".step.gap", "Steps 2001 to 2503 are left out");
  await see(page, ".step.now", "fails: division by zero");
  await shot(page, "chart-long");
  await page.click("#share");
  await see(page, "#notice", "at this step");
  const again = await page.context().newPage();
  await again.goto(await page.inputValue("#link"));
  await see(again, "#count", "3003 of 3003");
});

scenario("a site is drawn as stopped or as failing, and its lanes show it", async (page) => {
  const program = (last: string) => `import "site"
def Worker(jobs) = jobs?{ halve(n, r) = r![8 / n] | Worker[jobs] }
def Begin(r) = new jobs r![jobs] | Worker[jobs]
in let s = NewSite[] in new r (spawn Begin[r] at s) | r?(jobs) = let n = jobs!halve[2] in ${last}`;
  await draw(page, program("(Stop[s]; inaction)"));
  await see(page, ".step.stop", "site 1 is stopped");
  await see(page, ".heads .site", "site 1");
  assert.doesNotMatch((await page.textContent("#player")) ?? "", /fails/);
  await shot(page, "chart-stop");
  await draw(page, program("new q jobs!halve[0, q]"));
  await page.locator(".step.failure").click();
  await see(page, "#caption", "Site 1 fails: division by zero");
  await shot(page, "chart-failure");
});

scenario("lanes keep their whole names and numbers", async (page) => {
  await draw(page, `def ThoughtfulPhilosopher(n) = io!puts["hm"]
in ThoughtfulPhilosopher[1] | ThoughtfulPhilosopher[2] | ThoughtfulPhilosopher[3]`);
  const name = "ThoughtfulPhilosopher";
  assert.deepEqual(await lanes(page), ["main", name, `${name}#2`, `${name}#3`, "outside"]);
  const boxes = await page.locator(".heads text").evaluateAll((all) =>
    all.map((text) => text.getBoundingClientRect()).map(({ left, right }) => ({ left, right })));
  boxes.forEach(({ left }, i) => assert.ok(left > (boxes[i - 1]?.right ?? -Infinity)));
}, { viewport: { width: 390, height: 720 } });

scenario("Pict's prelude is drawn only on request, and an ABCL/ST object has a lane", async (page) => {
  await openOutcome(page, "slot.pi", /./);
  assert.doesNotMatch((await page.textContent("#chart")) ?? "", /buildEventChan|sync!|\(prelude\)/);
  await page.click("#last");
  await see(page, "#so-far", /10\s+20\s+30/);
  await shot(page, "chart-pict");
  const count = (await page.textContent("#count")) ?? "";
  await page.check("#library");
  await see(page, "#chart", "buildEventChan");
  await see(page, "#count", count);

  await openOutcome(page, "calculator.abcl", /./);
  assert.equal((await lanes(page)).filter((lane) => lane.startsWith("evaluator")).length, 7);
  await page.click("#last");
  await shot(page, "chart-objects");
});

scenario("notes and lost or duplicated messages are drawn", async (page) => {
  const program = (mishap: string) => `import "check"
def Take(c, notes, n) = c?{ put(x) = notes!note[0, n] | io!puti[x] | if n < 2 then Take[c, notes, n + 1] }
in let notes = Always["all is well", fun(all) => true] in new c ${mishap}[c]; c!put[7] | Take[c, notes, 1]`;
  await draw(page, program("Duplicating"), /7\s+7/);
  await see(page, ".step.duplicated", "c!put[7] is duplicated");
  await see(page, ".step.note", 'note[0, 2] for "all is well"');
  await shot(page, "chart-notes");
  await write(page, program("Lossy"));
  await page.click("#explore");
  await page.locator(".outcome", { hasNotText: "7" }).first().click();
  await see(page, ".step.lost", "c!put[7] is lost");
});
