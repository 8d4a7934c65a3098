// Every program in the menu works in the page, with the settings that it opens with.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { scenario, see, shot } from "./browser";

/** The keys of the menu that match. */
async function programs(page: Page, pattern: RegExp): Promise<string[]> {
  const keys = await page.locator("#menu option").evaluateAll((all) => all.map((o) => o.getAttribute("value") ?? ""));
  return keys.filter((key) => pattern.test(key));
}

scenario("every example runs", async (page) => {
  const keys = await programs(page, /^examples\//);
  assert.ok(keys.length >= 15);
  for (const key of keys) {
    await page.selectOption("#menu", key);
    await page.click("#run");
    await see(page, "#status", /Finished|Waiting for input/);
    await see(page, "#output", /\S/);
    assert.doesNotMatch((await page.textContent("#output")) ?? "", /printed nothing/, key);
  }
});

scenario("every faulty example shows its fault, and no mended one has any", async (page) => {
  const keys = await programs(page, /^(classic|protocols)\//);
  assert.ok(keys.length >= 18);
  for (const key of keys) {
    await page.selectOption("#menu", key);
    await page.click("#explore");
    await see(page, "#outcomes", /(was|were) tried/);
    assert.equal((await page.locator(".outcome.fault").count()) > 0, key.includes("faulty"), key);
  }
});

scenario("an example has sites", async (page) => {
  await page.selectOption("#menu", "examples/replicas.tyco");
  await page.click("#explore");
  await see(page, "#outcomes", "4 outcomes");
  await page.locator(".outcome", { hasText: "east has tea, west has coffee" }).click();
  await page.click("#last");
  await see(page, "#so-far", "east has tea");
  await shot(page, "replicas");
});
