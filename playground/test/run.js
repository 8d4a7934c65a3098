// Usage: node test/run.js SITE [NAME...]
// Compiles the browser tests, test/NAME.test.ts or all of them, and runs them on a built site.
// They run in Chromium, or with TEST_BROWSER=firefox the main ones run in Firefox.
// With SHOTS=DIR they leave screenshots there.
import { build } from "esbuild";
import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [site, ...names] = process.argv.slice(2);
if (!site) throw new Error("usage: npm test -- SITE [NAME...]");
const files = names.length > 0 ? names.map((name) => `${name}.test.ts`)
  : readdirSync("test").filter((file) => file.endsWith(".test.ts")).sort();
// The files make one bundle, so that they share a server and a browser.
const stdin = { contents: files.map((file) => `import "./${file}";`).join("\n"), resolveDir: "test" };
const outfile = "node_modules/.cache/browser-tests.mjs";
await build({ stdin, bundle: true, packages: "external", platform: "node", format: "esm", outfile });
await import(pathToFileURL(outfile).href);
