// Serves the site on 127.0.0.1 and opens it in a browser. Every test fails if the page logs an error,
// breaks its Content-Security-Policy, or asks any other server for anything.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, extname, join } from "node:path";
import { after, test } from "node:test";
import type { BrowserContextOptions, Page } from "playwright-core";
import { launch } from "./launch";

const TYPES: Record<string, string> = {
  ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

const browserName = process.env.TEST_BROWSER ?? "chromium";
const browser = await launch(browserName);

/** The files that the server pretends not to have. */
export const withheld = new Set<string>();

const server = createServer((request, response) => {
  const name = basename(request.url ?? "") || "index.html";
  if (withheld.has(name)) return void response.writeHead(503).end();
  readFile(join(process.argv[2] ?? "", name)).then(
    (bytes) => response.writeHead(200, { "content-type": TYPES[extname(name)] ?? "text/plain" }).end(bytes),
    () => response.writeHead(404).end(),
  );
}).listen(0, "127.0.0.1");
await once(server, "listening");
export const home = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;

after(async () => {
  await browser.close();
  server.close();
});

type Body = (page: Page) => Promise<void>;

/** A test in a fresh profile, with the playground open. It runs in Chromium and in Firefox. */
export function mainScenario(name: string, body: Body, options: BrowserContextOptions = {}): void {
  void test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    const complaints: string[] = [];
    context.setDefaultTimeout(20_000);
    context.on("request", (request) => request.url().startsWith(home) || complaints.push(request.url()));
    context.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    context.on("weberror", (error) => complaints.push(String(error.error())));
    try {
      const page = await context.newPage();
      await page.goto(home);
      await body(page);
    } finally {
      await context.close();
    }
    assert.deepEqual(complaints, []);
  });
}

/** The same, in Chromium only. */
export function scenario(name: string, body: Body, options: BrowserContextOptions = {}): void {
  if (browserName === "chromium") mainScenario(name, body, options);
}

/** Waits until the element is visible and has the text. */
export async function see(page: Page, selector: string, text: string | RegExp): Promise<void> {
  await page.locator(selector, { hasText: text }).first().waitFor().catch(async () => {
    const found = await page.locator(selector).allTextContents();
    assert.fail(`${selector} does not show ${text}: ${found.join("|").slice(0, 500)}`);
  });
}

export async function write(page: Page, source: string): Promise<void> {
  await page.focus(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  if (browserName === "chromium") return page.keyboard.insertText(source);
  // In Firefox, Playwright imitates insertText by changing the DOM, and leaves a stray line. So paste.
  await page.locator(".cm-content").evaluate((editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(Object.assign(new Event("paste", { bubbles: true, cancelable: true }), { clipboardData }));
  }, source);
}

export async function run(page: Page, source: string): Promise<void> {
  await write(page, source);
  await page.keyboard.press("ControlOrMeta+Enter");
}

export async function openOutcome(page: Page, program: string, text: string | RegExp): Promise<void> {
  await page.selectOption("#menu", program);
  await page.click("#explore");
  await page.locator(".outcome", { hasText: text }).first().click();
  await see(page, "#count", /^1 of/);
}

export async function shot(page: Page, name: string): Promise<void> {
  if (process.env.SHOTS) await page.screenshot({ path: join(process.env.SHOTS, `${name}.png`), fullPage: true });
}
