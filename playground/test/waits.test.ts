// Who waits for whom, as the explorer tells it.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { mainScenario, scenario, see, shot, write } from "./browser";

async function showFault(page: Page, source: string): Promise<void> {
  await write(page, source);
  await page.click("#explore");
  await page.click(".outcome.fault");
  await see(page, "#count", /^1 of/);
  await page.click("#last");
}

mainScenario("says that Alice and Bob wait for each other", async (page) => {
  await showFault(page, `def Alice(a, b) = a?() = b![] | a?() = b![]
and Bob(a, b) = b?() = b?() = a![]
in new a, b a![] | Alice[a, b] | Bob[a, b]`);
  await see(page, "#ending", "Alice waits at a?() for Bob, which waits at line 2.");
  await see(page, "#ending", "Bob waits at b?() for Alice, which waits at line 1.");
  assert.equal(await page.locator("#chart .wait .shaft").count(), 2);
});

scenario("blames the right one of two sends on a line", async (page) => {
  await showFault(page, `def Deaf(s) = s?{ask(r) = Deaf[s]}
and Echo(e) = e?{ask(r) = r![1] | Echo[e]}
in new deaf, echo Deaf[deaf] | Echo[echo] |
(let x = deaf!ask[] in io!puti[x]) | (let y = echo!ask[] in io!puti[y])`);
  await see(page, "#ending", "for deaf, which took the request at line 1 and dropped it.");
});

scenario("blames the clients of two semaphores", async (page) => {
  await showFault(page, `import "sync"
def Client(x, y) = x!acquire[]; y!acquire[]; x!release[] | y!release[]
in let a = Semaphore[1] in let b = Semaphore[1] in Client[a, b] | Client[b, a]`);
  await see(page, "#ending", /Client waits at y!acquire\[\] through \S+ for Client#2,/);
  await see(page, "#ending", /Client#2 waits at y!acquire\[\] through \S+ for Client,/);
  await shot(page, "semaphores");
});
