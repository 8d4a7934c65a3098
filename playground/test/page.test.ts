// The playground as a user meets it.
import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { home, mainScenario, openOutcome, run, scenario, see, shot, write } from "./browser";

const link = (value: unknown) => `${home}#z=${deflateSync(JSON.stringify(value)).toString("base64url")}`;

mainScenario("runs the three languages, and reads input", async (page) => {
  for (const [name, output] of [["hello.tyco", "Hello, world!"], ["slot.pi", "30"], ["mailbox.abcl", "1 2 3"]]) {
    await page.selectOption("#menu", `examples/${name}`);
    await page.click("#run");
    await see(page, "#output", output ?? "");
    await see(page, "#status", "Finished");
    await shot(page, `run-${name}`);
  }
  assert.equal(await page.locator('option[value="examples/http.tyco"]').count(), 0);
  await page.selectOption("#menu", "examples/total.tyco");
  await page.click("#run");
  await see(page, "#output", "3 7 5");
  await page.fill("#line", "100");
  await page.keyboard.press("Enter");
  await see(page, "#output", "105");
  await page.click("#end-input");
  await see(page, "#status", "Finished");
});

mainScenario("outlives an endless loop, endless output and a full heap", async (page) => {
  await run(page, 'def Loop(n) = Loop[n] in io!puts["begun"] | Loop[0]');
  await see(page, "#output", "begun");
  await write(page, "io!puts[1]");
  await see(page, "#problems", "error");
  await page.click("#stop");
  await see(page, "#status", "Stopped");
  await run(page, 'def Loop(n) = io!puts["line \\(n) of very many"] | Loop[n + 1] in Loop[0]');
  await see(page, "#dropped", "Only the end");
  await see(page, "#output", /line \d{5}/);
  await page.click("#stop");
  assert.ok(((await page.textContent("#output")) ?? "").length <= 40_000);
  await run(page, "def Deep(n) => 1 + Deep[n + 1] in io!puti[Deep[0]]");
  await see(page, "#output .error", /memory|heap/);
  await run(page, "io!puti[6 * 7]");
  await see(page, "#output", "42");
});

mainScenario("shows errors and types", async (page) => {
  await run(page, 'io!puts["😀😀"] | io!puti[missing]');
  await see(page, ".cm-lintRange-error", /^missing$/);
  await see(page, "#output .error", "Line 1: error");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("ControlOrMeta+i");
  await see(page, ".cm-announced", "No type here");
  await run(page, "def Share(n) = io!puti[1 / n] in Share[0]");
  await see(page, "#output .error", "zero");
  await see(page, "#problems", "No errors");
  await page.locator(".cm-line span", { hasText: "Share" }).last().hover();
  await see(page, ".cm-type", /Share : .*int/);
  await shot(page, "hover");
  await page.mouse.move(0, 0);
  await page.keyboard.press("Home");
  for (let i = 0; i < "def Share(n".length; i++) await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ControlOrMeta+i");
  await see(page, ".cm-type", "n : int");
});

mainScenario("steps through a race, and shares it", async (page) => {
  await openOutcome(page, "examples/lost-update.tyco", /→1$/);
  await page.keyboard.press("End");
  await see(page, "#so-far", "1");
  await see(page, "#ending", "The run ends");
  await page.locator(".step.message", { hasText: "write[1" }).first().click();
  await see(page, ".cm-runs", "write(next, done)");
  await see(page, "#caption", "write[1");
  await see(page, "#messages", "counter!write[1]");
  const lanes = await page.locator(".heads text").allTextContents();
  assert.deepEqual(lanes, ["main", "Add", "Add#2", "counter", "outside"]);
  assert.equal(await page.textContent("#so-far"), "");
  await shot(page, "race");
  const count = (await page.textContent("#count")) ?? "";
  await page.keyboard.press("ArrowLeft");
  await see(page, "#count", `${parseInt(count) - 1} of`);
  await page.click("#next");
  await page.click("#share");
  await see(page, "#notice", "at this step");
  const pupil = await page.context().newPage();
  await pupil.goto(await page.inputValue("#link"));
  await see(pupil, "#count", count);
  await see(pupil, ".cm-runs", "write(next, done)");
  await pupil.reload();
  await see(pupil, "#count", count);
  await pupil.locator("#slider").fill("1");
  await see(pupil, "#count", /^2 of/);
  await write(pupil, "inaction");
  await see(pupil, "#stale", "Out of date");
  await pupil.click("#next");
  assert.equal(await pupil.locator(".cm-runs").count(), 0);
  assert.equal(pupil.url(), home);
});

scenario("explains loops, lost replies and failures", async (page) => {
  await openOutcome(page, "classic/readers-faulty.tyco", "the writer writes");
  await page.keyboard.press("End");
  await see(page, ".loop", "repeat for ever");
  await shot(page, "loop");
  await openOutcome(page, "classic/wakeup-faulty.tyco", "never comes");
  await page.keyboard.press("End");
  await see(page, "#ending", /waits at .*bell!wait/);
  await shot(page, "lost-reply");
  await openOutcome(page, "classic/mutex-faulty.tyco", "two in the room");
  await page.keyboard.press("End");
  await see(page, ".cm-fault", "Assert");
  await shot(page, "failure");
  await page.selectOption("#menu", "classic/readers-mended.tyco");
  await page.click("#explore");
  await see(page, "#outcomes", "none has a fault");
  await page.uncheck("#fifo");
  await page.click("#explore");
  await see(page, ".outcome.fault", "never met");
}, { colorScheme: "dark" });

scenario("keeps the user's work through reloads, examples and links", async (page) => {
  const theirs = { name: "theirs", language: "tyco", source: "-- theirs", input: "" };
  await write(page, "-- mine");
  await page.reload();
  await see(page, ".cm-content", "-- mine");
  const mine = await page.inputValue("#menu");
  for (const [bad, message] of [
    [link(theirs).slice(0, -9), "damaged"],
    [link({ ...theirs, source: " ".repeat(5e6) }), "too large"],
    [link({ ...theirs, language: "c" }), "damaged"],
  ] as const) {
    await page.goto(bad);
    await see(page, "#notice", message);
    await see(page, ".cm-content", "-- mine");
  }
  await page.goto(link(theirs));
  await see(page, ".cm-content", "-- theirs");
  await write(page, "-- theirs, changed");
  await page.selectOption("#menu", "examples/hello.tyco");
  await write(page, "-- an example, changed");
  await page.selectOption("#menu", mine);
  await see(page, ".cm-content", "-- mine");
});

// The schedules are those that 77558ae printed for this program. Never rewrite them.
mainScenario("opens a release's links and drafts", async (page) => {
  const source = `import "map" import "string" import "check"
let m = HashMap[] in let goal = Goal["the end"] in new c, mute
c![1] | c![2] | c![3] | c![4] | c?(n) = m!put[Upper["a"], n];
if n = 1 then goal!reached[]
else if n = 2 then goal!reached[] | mute!ask[]; inaction
else if n = 3 then def Spin() = Spin[] in Spin[]
else io!puts["last"]; io!puti[1 / (n - 4)]`;
  const work = { name: "saved", language: "tyco", source, input: "", fifo: false };
  for (const [schedule, heading, ending] of [
    ["u0x9.0m2.0x43", "A reply never comes", "A call at line 5 is never answered"],
    ["u0x53", "Fails", "at line 7: division by zero"],
    ["u0x9.0m1.0x46+", "A goal is never met", "“the end” is never reached"],
    ["u0x9.0m3.0x43", "Ends normally", "The run ends"],
    ["f0x53", "Ends normally", "The run ends"],
  ] as const) {
    await page.goto("about:blank");
    await page.goto(link({ ...work, fifo: schedule.startsWith("f"), schedule, step: 11 }));
    await see(page, "#heading", heading);
    await see(page, "#count", /^12 of/);
    await see(page, "#chart", "Shift[");
    await page.click("#last");
    await see(page, "#ending", ending);
  }

  await page.click("#share");
  await see(page, "#notice", "at this step");
  const count = (await page.textContent("#count")) ?? "";
  const again = await page.context().newPage();
  await again.goto(await page.inputValue("#link"));
  await see(again, "#count", count);

  await page.goto(link({ ...work, schedule: "u7", step: 0 }));
  await see(page, "#notice", "does not fit");
  await page.locator(".outcome", { hasText: "never comes" }).click();
  await see(page, "#count", /^1 of/);
  await page.click("#next");
  await page.click("#share");
  await see(page, "#notice", "at this step");
  await again.goto(await page.inputValue("#link"));
  await see(again, "#heading", "A reply never comes");
  await see(again, "#count", (await page.textContent("#count")) ?? "");

  await page.evaluate((draft) => localStorage.setItem("tyco.draft.1797000000000.0.5", draft), JSON.stringify(work));
  const later = await page.context().newPage();
  await later.goto(home);
  await see(later, ".cm-content", "mute!ask");
});

mainScenario("leads through the tour", async (page) => {
  await shot(page, "first");
  for (const output of ["Hello from a message!", "42"]) {
    await page.click("#run");
    await see(page, "#output", output);
    await page.click("#tour-next");
  }
  await page.click("#explore");
  await see(page, "#outcomes", "2 outcomes, none with a fault");
  await page.click("#tour-next");
  await page.reload();
  await see(page, "#tour-title", "A deadlock");
  await page.click("#explore");
  await see(page, "#outcomes", "3 outcomes, 1 with a fault");
  await shot(page, "outcomes");
  await page.click(".outcome.fault");
  await page.click("#last");
  await see(page, "#ending", /Writer waits at .* for Writer#2, which waits/);
  await see(page, "#ending", /Writer#2 waits at .* for Writer, which waits/);
  await see(page, ".cm-fault", "second?()");
  await shot(page, "deadlock");
  await page.click("#tour-next");
  await page.click("#explore");
  await see(page, "#outcomes", "2 outcomes, none with a fault");
});

scenario("tells a run in the words of its language", async (page) => {
  await page.selectOption("#language", "pi");
  await run(page, "new a:^[] run a?[] = print!\"never\"");
  await see(page, "#output", "printed nothing");
  await write(page, `new a:^[] new b:^[]
    def w[x:^[] y:^[]] = x?[] = y?[] = (x![] | y![])
    run (a![] | b![] | w![a b] | w![b a])`);
  await page.click("#explore");
  await page.click(".outcome.fault");
  await see(page, "#count", /^1 of/);
  assert.deepEqual([await page.isDisabled("#back"), await page.isDisabled("#next")], [true, false]);
  await page.click("#last");
  await see(page, "#ending", "waits at a?(...)");
  assert.deepEqual([await page.isDisabled("#back"), await page.isDisabled("#next")], [false, true]);
  await openOutcome(page, "examples/mailbox.abcl", "1 2 3");
  await page.click("#next");
  await see(page, "#caption", "is made by (new slot)");
});

mainScenario("treats markup as text", async (page) => {
  const markup = "<img src=x onerror=alert(1)><i>";
  await run(page, `new c c!["${markup}"] | c?(s) = io!puts[s]`);
  await see(page, "#output", markup);
  await page.click("#explore");
  await see(page, ".outcome", markup);
  await page.click(".outcome");
  await page.click("#last");
  await see(page, "#so-far", markup);
  await see(page, "#chart", "<img");
  assert.equal(await page.locator("main img, main i").count(), 0);
});

scenario("fits a narrow screen", async (page) => {
  await openOutcome(page, "tour/4-deadlock.tyco", "Deadlock");
  await page.click("#last");
  await see(page, "#ending", "waits at");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
  await shot(page, "narrow");
}, { viewport: { width: 375, height: 700 } });
