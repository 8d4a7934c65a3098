// The editor and what surrounds it: the layout, tooltips, the focus, failed downloads and Format.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { mainScenario, run, scenario, see, shot, withheld, write } from "./browser";

/** Nothing hides the middle of the element's top edge or of its bottom edge. */
async function isOnScreen(page: Page, selector: string): Promise<void> {
  const seen = await page.locator(selector).first().evaluate((element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return [top + 3, bottom - 3].every((y) => element.contains(document.elementFromPoint((left + right) / 2, y)));
  });
  assert.ok(seen, `${selector} is not on the screen`);
}

async function box(page: Page, selector: string) {
  return (await page.locator(selector).first().boundingBox()) ?? assert.fail(`there is no ${selector}`);
}

const source = async (page: Page) => (await page.locator(".cm-line").allTextContents()).join("\n");
const focused = (page: Page) => page.evaluate(() => document.activeElement?.id);

for (const [width, height] of [[390, 720], [320, 568], [844, 390], [768, 1024], [830, 490], [1024, 500]] as const) {
  scenario(`shows results, Stop and the editor at ${width} by ${height}`, async (page) => {
    await page.click("#tour-next");
    await shot(page, `tour-${width}`);
    assert.ok((await box(page, "#editor")).height >= 180);
    await page.click("#run");
    await see(page, "#output", "42");
    await isOnScreen(page, "#output span");
    await page.click("#explore");
    await page.locator(".outcome").waitFor();
    await isOnScreen(page, ".outcome");
    await run(page, "let s = io!gets[] in io!puts[s]");
    await see(page, "#status", "Waiting for input");
    for (const control of ["#stop", "#line", "#end-input"]) await isOnScreen(page, control);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    await shot(page, `input-${width}`);
  }, { viewport: { width, height } });
}

scenario("keeps a tooltip inside the editor, and drops it on an edit", async (page) => {
  await page.click("#tour-next");
  await see(page, "#problems", "No errors");
  await page.locator(".cm-line span", { hasText: /^Counter$/ }).first().hover();
  await see(page, ".cm-type", "Counter :");
  await shot(page, "tooltip");
  const [tip, editor] = [await box(page, ".cm-tooltip"), await box(page, "#editor")];
  assert.ok(tip.y >= editor.y && tip.y + tip.height <= editor.y + editor.height);
  assert.ok(tip.x >= editor.x && tip.x + tip.width <= editor.x + editor.width);
  await page.focus(".cm-content");
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type(" ");
  await page.locator(".cm-type").waitFor({ state: "detached" });
});

scenario("goes to errors with F8, and not to their notes", async (page) => {
  await write(page, 'new c\nc![1] |\nc!["one"]');
  await see(page, "#problems", "Line 3: error");
  await page.locator(".cm-lintRange-info").first().waitFor();
  await page.keyboard.press("ControlOrMeta+Home");
  for (const key of ["F8", "F8", "Shift+F8"]) {
    await page.keyboard.press(key);
    await see(page, ".cm-tooltip.cm-diagnostic-error", "string");
  }
  await page.keyboard.type("2");
  assert.match(await source(page), /^new c\nc!\[1\] \|\n.*2/);
});

scenario("hands the focus on when its control goes", async (page) => {
  const press = async (id: string, heir: string) => {
    await page.press(`#${id}`, "Enter");
    assert.equal(await focused(page), heir, `after ${id}`);
  };
  await page.click("#tour-next");
  await press("tour-back", "tour-next");
  await press("tour-close", "run");
  await page.click("#share");
  await see(page, "#notice", "opens");
  await press("notice-close", "share");
  for (const id of ["end-input", "stop"]) {
    await run(page, "let s = io!gets[] in io!puts[s]");
    await see(page, "#status", "Waiting for input");
    await press(id, "output");
  }
  page.once("dialog", (dialog) => void dialog.accept());
  await page.press("#delete", "Enter");
  await page.locator("#menu:focus").waitFor();
});

for (const file of ["engine.wasm", "engine.js", "worker.js"]) {
  (file === "engine.wasm" ? mainScenario : scenario)(`recovers when ${file} has failed to arrive`, async (page) => {
    await see(page, "#problems", "No errors");
    // The browser itself logs each download that fails.
    page.context().removeAllListeners("console");
    withheld.add(file);
    try {
      await page.reload();
      await run(page, "def Show(n) = io!puti[n] in Show[42]");
      await see(page, "#problems", "could not be loaded");
      await see(page, "#output", "could not be loaded");
    } finally {
      withheld.clear();
    }
    await see(page, "#problems", "No errors");
    await page.locator(".cm-line span", { hasText: "Show" }).last().hover();
    await see(page, ".cm-type", "int");
    await page.click("#run");
    await see(page, "#output", "42");
  });
}

mainScenario("formats in one step of Undo, and keeps the cursor at its token", async (page) => {
  const untidy = 'io!puts[  "é😀"  ]|\n\n\n     io!puti[1+2]';
  await write(page, untidy);
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Shift+Alt+F");
  await see(page, ".cm-content", "1 + 2");
  await page.keyboard.type("3");
  await see(page, ".cm-content", "[1 + 23]");
  await page.click("#format");
  await see(page, ".cm-remark", "already formatted");
  await page.focus(".cm-content");
  await page.keyboard.press("ControlOrMeta+z");
  await page.keyboard.press("ControlOrMeta+z");
  assert.equal(await source(page), untidy);
  await write(page, "io!puti[1+]");
  await page.click("#format");
  await see(page, ".cm-remark", /Not formatted.*Line 1: error/);
  await shot(page, "not-formatted");
  await page.selectOption("#language", "pi");
  assert.ok(await page.isDisabled("#format"));
  await page.press(".cm-content", "Shift+Alt+F");
  await see(page, ".cm-remark", "Only TyCO");
});

scenario("shows the callers of an error, and colours records, patterns and types", async (page) => {
  await run(page, `type Point = #{x: int, in: list(int)}
def Share(#{x}, _) => 1 / x
def Twice(p: Point) => 2 * Share[p, p.in]
in io!puts["\\(Twice[#{x: 0, in: [1]}]) is it"]`);
  await see(page, "#output .error", /division by zero\nmain.tyco:3:\d+: note: called from here/);
  await shot(page, "colours");
  const colour = (text: string) =>
    page.locator(".cm-line").getByText(text, { exact: true }).first().evaluate((span) => getComputedStyle(span).color);
  assert.equal(await colour("type"), await colour("def"));
  assert.equal(await colour("_"), await colour("def"));
  assert.equal(await colour("int"), await colour("Point"));
  assert.equal(await colour("in"), await colour(".in"));
  assert.notEqual(await colour("in"), await colour("def"));
});
