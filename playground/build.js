// Usage: node build.js OUTDIR
// Writes all of the site but the engine. The examples and the tour's programs go into main.js.
import { build } from "esbuild";
import { readdirSync, readFileSync } from "node:fs";

const NEEDS_OUTSIDE = /^import "(file|stream|system|tcp)"/m;
const FIFO = "with --fifo";
const FOR_THE_SHELL = / (?:Try: tyco |`tyco-compile ).*/g;
const FOR_TESTS = /^(?:--|\{-|;) (?:Usage:|in:|out:|tested by:|unordered\b).*\n/gm;

/** The programs of a folder that a browser can run, without what their comments say to tests/run or of commands.
 * A specification is left out, since the page has no way to compare a program with one.
 * @param {string} folder */
function programs(folder) {
  return readdirSync(folder)
    .filter((name) => /\.(tyco|pi|abcl)$/.test(name) && !name.endsWith("-spec.tyco"))
    .sort()
    .map((name) => ({ name, text: readFileSync(`${folder}/${name}`, "utf8") }))
    .filter(({ text }) => !NEEDS_OUTSIDE.test(text))
    .map(({ name, text }) => ({
      name,
      language: name.split(".").pop(),
      source: text.replace(FOR_TESTS, "").replace(FOR_THE_SHELL, "")
        .replace(FIFO, "with Ordered queues").trimEnd() + "\n",
      input: [...text.matchAll(/^(?:--|;) in: (.*\n)/gm)].map((match) => match[1]).join(""),
      fifo: text.includes(FIFO),
    }));
}

/** The Raft store's demonstration, and the files that it boots. */
function raft() {
  const read = (/** @type {string} */ name) =>
    readFileSync(`../examples/raft/${name}`, "utf8")
      .replace(FOR_TESTS, "").replace(FOR_THE_SHELL, "").trimEnd() + "\n";
  const others = readdirSync("../examples/raft").filter((name) => /^(?!failover|test).*\.tyco$/.test(name)).sort();
  const work = { name: "raft/failover.tyco", language: "tyco", source: read("failover.tyco"), input: "", fifo: false };
  return {
    SIMULATIONS: JSON.stringify([work]),
    BESIDE: JSON.stringify({ [work.name]: others.map((name) => [name, read(name)]) }),
  };
}

const outdir = process.argv[2];
if (!outdir) throw new Error("usage: npm run build -- OUTDIR");
await build({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/index.html", "src/style.css", "src/icon.svg"],
  loader: { ".html": "copy", ".svg": "copy" },
  define: {
    EXAMPLES: JSON.stringify(programs("../examples")),
    CLASSICS: JSON.stringify(programs("../examples/classic")),
    PROTOCOLS: JSON.stringify(programs("../examples/protocols")),
    ...raft(),
    TOUR: JSON.stringify(programs("tour")),
  },
  external: ["./engine.js"],
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  outdir,
});
