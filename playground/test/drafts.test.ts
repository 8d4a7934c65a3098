// No way to lose work: tabs, Undo, names, the tour's edits, and the drafts of a release.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { home, mainScenario, scenario, see, shot, write } from "./browser";

const labels = (page: Page) => page.locator('optgroup[label="Your programs"] option').allTextContents();

async function visit(page: Page): Promise<Page> {
  const tab = await page.context().newPage();
  await tab.goto(home);
  return tab;
}

async function begin(page: Page, program: string, source: string): Promise<string> {
  await page.selectOption("#menu", program);
  await write(page, source);
  return page.inputValue("#menu");
}

async function undo(page: Page): Promise<void> {
  await page.focus(".cm-content");
  await page.keyboard.press("ControlOrMeta+z");
}

mainScenario("a second tab follows a draft, and Delete there spares newer work", async (page) => {
  const key = await begin(page, "new/untitled", "-- old");
  const other = await visit(page);
  await write(page, "-- newer");
  await see(other, ".cm-content", "-- newer");
  await write(other, "-- from the other");
  await see(page, ".cm-content", "-- from the other");
  assert.equal((await labels(page)).length, 1);

  // A page gets no event for what it stores itself, so this is a change that the tab has missed.
  await other.evaluate((key) => localStorage.setItem(key, localStorage[key].replace("from the other", "unseen")), key);
  other.on("dialog", (dialog) => void dialog.accept());
  await other.click("#delete");
  await see(other, "#notice", "was not deleted");
  await see(other, ".cm-content", "-- unseen");
  await other.click("#delete");
  await see(page, "#notice", "deleted in another tab");
  await page.focus(".cm-content");
  await page.keyboard.press("End");
  await page.keyboard.type("!");
  await page.reload();
  await see(page, ".cm-content", "-- unseen!");
});

scenario("Delete spares what is typed in another tab while it asks", async (page) => {
  await begin(page, "new/untitled", "-- old");
  const other = await visit(page);
  other.on("dialog", (dialog) => void write(page, "-- meanwhile").then(() => dialog.accept()));
  await other.click("#delete");
  await see(other, "#notice", "was not deleted");
  await see(await visit(page), ".cm-content", "-- meanwhile");
});

scenario("Undo outlasts a change of language or of program", async (page) => {
  const key = await begin(page, "examples/hello.tyco", "-- a slip");
  await page.selectOption("#language", "pi");
  await page.selectOption("#language", "tyco");
  await begin(page, "new/untitled", "-- another");
  await page.selectOption("#menu", key);
  await see(page, ".cm-content", "-- a slip");
  await undo(page);
  await see(page, ".cm-content", "Hello, world!");
  await page.reload();
  await see(page, ".cm-content", "Hello, world!");
});

scenario("drafts are told apart and named, and a visit opens the one edited last", async (page) => {
  const first = await begin(page, "new/untitled", "-- Homework");
  await begin(page, "new/untitled", "-- Homework");
  await begin(page, "new/untitled", "inaction");
  await begin(page, "examples/cell.tyco", "-- changed");
  const names = async () => (await labels(page)).map((label) => label.split(" · ")[0]);
  assert.deepEqual(await names(), ["My cell", "inaction", "Homework (2)", "Homework"]);
  await page.selectOption("#menu", first);
  page.once("dialog", (dialog) => void dialog.accept("Week <b>3"));
  await page.click("#rename");
  await see(page, "#menu", "Week <b>3");
  await write(page, "-- edited last");
  assert.deepEqual(await names(), ["Week <b>3", "My cell", "inaction", "Homework"]);
  await see(await visit(page), ".cm-content", "-- edited last");
});

scenario("the tour keeps a page's edit, and its original", async (page) => {
  await write(page, "io!puti[7]");
  await page.click("#tour-next");
  await see(page, ".cm-content", "Counter");
  await page.reload();
  await page.click("#tour-back");
  await see(page, ".cm-content", "io!puti[7]");
  await see(page, "#tour-version", "Show the original");
  await shot(page, "tour-edited");
  await page.click("#tour-version");
  await see(page, ".cm-content", "Hello from a message!");
  await page.click("#tour-version");
  await see(page, ".cm-content", "io!puti[7]");
});

scenario("a setting makes no draft, and a blank program has no error", async (page) => {
  await page.check("#fifo");
  await page.selectOption("#menu", "new/untitled");
  for (const language of ["tyco", "pi", "abcl"]) {
    await page.selectOption("#language", language);
    await see(page, "#problems", "Write a program");
    assert.equal(await page.locator(".cm-lintRange, .cm-lintPoint, #problems.error").count(), 0);
  }
  assert.deepEqual(await labels(page), []);
});

// These are keys and values exactly as 77558ae stored them. Never rewrite them.
scenario("a release's drafts open whole", async (page) => {
  await page.evaluate(() => {
    localStorage.setItem("tyco.draft.1697000000000.0.5183",
      '{"name":"total.tyco","language":"tyco","source":"-- é😀\\nio!puti[io!geti[]]","input":"41\\n","fifo":true}');
    localStorage.setItem("tyco.draft.1697000060000.0.0772",
      '{"name":"untitled","language":"pi","source":"run print!\\"old\\"","input":"","fifo":false}');
  });
  const tab = await visit(page);
  await see(tab, ".cm-content", 'run print!"old"');
  assert.equal(await tab.inputValue("#language"), "pi");
  await tab.selectOption("#menu", "tyco.draft.1697000000000.0.5183");
  assert.deepEqual(await tab.locator(".cm-line").allTextContents(), ["-- é😀", "io!puti[io!geti[]]"]);
  assert.deepEqual([await tab.inputValue("#input"), await tab.isChecked("#fifo")], ["41\n", true]);
  await write(tab, "-- carried on");
  assert.equal((await labels(tab)).length, 2);
  await see(await visit(page), ".cm-content", "-- carried on");
});
