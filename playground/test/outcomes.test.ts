// What the page says of a search: as it goes, when it is over, and when a link spares it.
import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import type { Page } from "playwright-core";
import { home, mainScenario, run, scenario, see, shot, write } from "./browser";

const link = (value: unknown) => `${home}#z=${deflateSync(JSON.stringify(value)).toString("base64url")}`;
const OPTION = /(?<![\w-])(--[a-z]{3}|-I\b)/;

async function explore(page: Page, source: string): Promise<void> {
  await write(page, source);
  await page.click("#explore");
}

mainScenario("shows outcomes as they are found, keeps them after Stop, and samples", async (page) => {
  await page.selectOption("#menu", "examples/sieve.tyco");
  await page.click("#explore");
  await see(page, ".outcome", "Ends normally");
  await see(page, "#status", /[1-9][\d,]* states so far/);
  await page.click("#stop");
  await see(page, "#outcomes", /stopped after [1-9][\d,]* states\. Other runs may go wrong\. So far: [1-9]/);
  await see(page, ".outcome", "Ends normally");
  await shot(page, "stopped");
  await page.click("#sample");
  await see(page, "#status", /[1-9][\d,]* runs? sampled/);
  await page.evaluate(() => document.getElementById("stop")?.click());
  await see(page, "#outcomes", "proves nothing");
  await page.click(".outcome");
  await see(page, "#count", /^1 of/);
});

mainScenario("says what Ordered queues leaves untried", async (page) => {
  await page.selectOption("#menu", "classic/readers-mended.tyco");
  await page.check("#fifo");
  await page.click("#explore");
  await see(page, "#outcomes", /none has a fault.*no run was tried in which one message overtakes/);
  assert.doesNotMatch((await page.textContent("#outcomes")) ?? "", /Every order/);
});

// The schedules are those that 77558ae printed for this program. Never rewrite them.
mainScenario("replays a link at once, with its true fault", async (page) => {
  const source = "new c, idle, mute c![1] | c![2] | (idle?() = inaction) | c?(n) = if n = 2 then mute!ask[]; inaction";
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message: { body: { kind: string } }) {
      if (message.body.kind === "explore") document.title = "searched";
      post.call(this, message);
    };
  });
  for (const [schedule, heading] of [["f0x2", "Ends normally"], ["u0x2", "A reply never comes"]] as const) {
    await page.goto("about:blank");
    const fifo = schedule.startsWith("f");
    await page.goto(link({ name: "old", language: "tyco", source, input: "", fifo, schedule, step: 1 }));
    await see(page, "#heading", heading);
    await see(page, "#count", /^2 of/);
    assert.notEqual(await page.title(), "searched");
  }
  await page.click("#all-outcomes");
  await see(page, "#outcomes", "2 outcomes, 1 with a fault");
  assert.equal(await page.title(), "searched");
});

mainScenario("does not blame a program for input that has run out", async (page) => {
  await page.selectOption("#menu", "examples/total.tyco");
  await page.click("#explore");
  await see(page, "#outcomes", "none with a fault");
  await see(page, ".outcome", "The input runs out");
  await shot(page, "input");
  await page.click("#more-input");
  await page.keyboard.insertText("\n100\n");
  await page.click("#explore");
  await see(page, ".outcome", "105");
  await explore(page, "def Sum() => io!geti[] + Sum[] in io!puti[Sum[]]");
  await see(page, ".outcome", /input runs out.*Prints nothing/);
  await explore(page, "def Sum() => io!geti[] + Sum[] in new mute io!puti[Sum[]] | mute!ask[]; inaction");
  await see(page, ".outcome.fault", "A reply never comes");
});

scenario("names no option of the command line", async (page) => {
  const says = async (selector: string, text: string | RegExp) => {
    await see(page, selector, text);
    assert.doesNotMatch((await page.textContent("#results")) ?? "", OPTION);
  };
  await run(page, 'import "missing" inaction');
  await says("#output", "cannot find");
  await run(page, "new mute mute!ask[]; inaction");
  await says("#output", "still awaits");
  await explore(page, 'import "time" io!puti[Now[]]');
  await says("#output", "cannot explore");
  const keys = await page.locator("#menu option")
    .evaluateAll((all) => all.map((one) => one.getAttribute("value") ?? ""));
  for (const key of keys.filter((one) => /\.\w{2,4}$/.test(one))) {
    await page.selectOption("#menu", key);
    assert.doesNotMatch(await page.innerText(".cm-content"), OPTION, key);
  }
});

scenario("shows where long outputs differ, and keeps the place in the list", async (page) => {
  await explore(page, `def Count(n, reply) = if n > 11 then reply![] else io!puti[n]; Count[n + 1, reply]
    in Count[1]; new c c![21] | c![22] | c![23] | c![24] | c?(a) = io!puti[a]; c?(b) = io!puti[b]`);
  await see(page, "#outcomes", "12 outcomes, none");
  await see(page, ".outcome", "Differs at line 12: 22Differs at line 13: 24");
  assert.equal(new Set(await page.locator(".outcome").allTextContents()).size, 12);
  const card = page.locator(".outcome").nth(8);
  await card.scrollIntoViewIfNeeded();
  const place = await card.boundingBox();
  await card.click();
  await see(page, "#count", /^1 of/);
  await page.click("#all-outcomes");
  assert.ok(await card.evaluate((element) => element === document.activeElement));
  assert.ok(Math.abs(((await card.boundingBox())?.y ?? 0) - (place?.y ?? 0)) < 20);
  await shot(page, "differences");
});

scenario("shows broken invariants, and conditions that never held", async (page) => {
  await explore(page, `import "check" import "dict"
    let notes = Always["at most one is in", fun(all) => Size[all] < 2] in
    Sometimes[1 > 2, "pigs fly"]; notes!note["a", 1] | notes!note["b", 1]`);
  await see(page, ".outcome.fault", /An invariant is broken.*The Always at line 2 does not hold: at most one is in/);
  await see(page, ".never", "Never true: “pigs fly”");
  await shot(page, "invariant");
});
