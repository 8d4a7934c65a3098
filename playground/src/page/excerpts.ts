// Shortens the outputs of outcomes so that any two which differ still look different.

/** A piece of one line. With no text, the output has ended before that line. */
export interface Difference {
  line: number;
  text?: string;
}

export interface Excerpt {
  head: string;
  /** Where the rest parts from the other outputs. */
  differences: Difference[];
}

const HEAD = /^(?:[^\n]*\n?){0,8}/;
const HEAD_LENGTH = 600;
const [BEFORE, AFTER] = [30, 70];

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Leaves no half of a character at either end. */
function slice(text: string, from: number, to: number): string {
  return text.slice(from, to).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, "");
}

/** The forks are the offsets, in order, at which it parts from some other output. */
function excerpt(output: string, forks: number[]): Excerpt {
  let shown = HEAD.exec(output.slice(0, HEAD_LENGTH))?.[0].length ?? 0;
  if (shown === output.length) return { head: output.replace(/\n$/, ""), differences: [] };
  const head = slice(output, 0, shown) + "…";
  const differences = [];
  for (const fork of forks) {
    if (fork < shown) continue;
    const lines = output.slice(0, fork).split("\n");
    const start = fork - (lines.at(-1)?.length ?? 0);
    const end = (output + "\n").indexOf("\n", fork);
    const [from, to] = [Math.max(start, fork - BEFORE), Math.min(end, fork + AFTER)];
    const text = (from > start ? "…" : "") + slice(output, from, to) + (to < end ? "…" : "");
    differences.push({ line: lines.length, text: start === output.length ? undefined : text });
    shown = to < end ? to - 1 : to + 1;
  }
  return { head, differences };
}

/** In sorted order, what two outputs share is the least that any neighbours between them share. */
export function excerpts(outputs: string[]): Map<string, Excerpt> {
  const sorted = [...new Set(outputs)].sort();
  const shared = sorted.slice(1).map((output, i) => sharedLength(output, sorted[i] ?? ""));
  const minima = (lengths: number[]) => {
    let least = Infinity;
    return lengths.map((length) => (least = Math.min(least, length)));
  };
  return new Map(sorted.map((output, i) => {
    const forks = new Set([...minima(shared.slice(0, i).reverse()), ...minima(shared.slice(i))]);
    return [output, excerpt(output, [...forks].sort((a, b) => a - b))];
  }));
}
