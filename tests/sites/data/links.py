#!/usr/bin/env python3
"""Holds --links to the real sites, on programs whose output shows the order of their traffic.

Usage: links.py FIRST COUNT

Each seeded run must be an outcome of --links, and each of those an outcome of the unordered search.
The reduction must change none.
"""
import random
import sys
from itertools import count
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "observe/data"))
import agree  # noqa: E402

SEEDS = 8


def program(seed):
    """The channels are `a` of the main site, and `b` of the site `s`."""
    dice, numbers, definitions = random.Random(seed), count(1), []

    def process(depth):
        n, channel = next(numbers), dice.choice("aab")
        kind = dice.choice(["send"] * 4 + ["take"] * 4 + ["spawn", "at", "end", "watch", "within"])
        if kind == "send" or not depth:
            return f"{channel}![{n}]"
        if kind == "take":
            rest = f" | {process(depth - 1)}" if dice.random() < 0.3 else ""
            return f"({channel}?(x) = io!puti[{n} * 100 + x]{rest})"
        if kind == "within":
            return (f"(branch Within[0, {channel}] into "
                    f"{{ ok(x) = io!puti[{n} * 100 + x], timeout() = a![97] }})")
        if kind == "end":
            return dice.choice(["(Stop[s]; a![0])", "io!puti[1 / zero]"])
        if kind == "watch":
            return "(branch Watch[s] into { failed(_) = a![98], stopped() = a![99] })"
        return start(depth - 1, " at s" if kind == "at" else "")

    def body(depth):
        return " | ".join(process(depth) for _ in range(dice.randint(2, 3)))

    def start(depth, where):
        name = f"P{next(numbers)}"
        definitions.append(f"and {name}(a, b, s, zero) = {body(depth)}\n")
        return f"spawn {name}[a, b, s, zero]{where}"

    main = f"{start(1, ' at s')} | {body(2)}"
    return ('import "site" import "time"\ndef Make(reply) = new b reply![b]\n' +
            "".join(definitions) +
            f"in let s = NewSite[] in let zero = 0 in let b = spawn Make[] at s in new a\n{main}\n")


def endings(folder, *options):
    search = agree.explore(folder, "--max-states=1500", *options)
    return search["complete"] and {(end["output"], end["status"]) for end in search["outcomes"]}


def check(folder, text, counts):
    """Returns what is wrong, or None."""
    Path(folder, "p.tyco").write_text(text)
    if agree.run(folder, "tyco-compile", "-O0", "p.tyco").returncode:
        return "it does not compile"
    linked = endings(folder, "--links")
    if not linked:
        return None
    counts["programs compared"] += 1
    for seed in range(SEEDS):
        done = agree.run(folder, "tyco-machine", f"--seed={seed}", "p.tyb")
        if (done.stdout, done.returncode) not in linked:
            return f"--seed={seed} gives status {done.returncode}\n{done.stdout}"
    unreduced, unordered = endings(folder, "--links", "--no-reduction"), endings(folder)
    if unreduced and unreduced != linked:
        return f"the reduction changes {unreduced ^ linked}"
    if unordered and not linked <= unordered:
        return f"the unordered search lacks {linked - unordered}"
    counts["with fewer outcomes"] += bool(unordered) and linked < unordered
    return None


def main():
    first = int(sys.argv[1])
    seeds = range(first, first + int(sys.argv[2]))
    return agree.check_each(((seed, program(seed)) for seed in seeds), check)


if __name__ == "__main__":
    sys.exit(main())
