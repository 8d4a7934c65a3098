#!/usr/bin/env python3
"""Holds the explorer's model of sites to the real ones.

Usage: model.py FIRST COUNT

Generates so many programs with sites, which may stop or fail, and have locks, timers and goals.
Each seeded run must have the output, status and --stuck report of an outcome of the explorer,
with --links and without.
"""
import re
import sys
from itertools import count, islice
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "observe/data"))
import agree  # noqa: E402

SEEDS = 4


def programs(first):
    """Those that end. To the explorer a failed assertion ends the run even in a guarded site."""
    for seed in count(first):
        generator = agree.Generator(seed)
        generator.loops = 0
        text = generator.program()
        guarded = re.search("NewSite|Supervise", text)
        if "spawn" in text and not agree.may_loop(text) and not (guarded and "Assert" in text):
            yield seed, text


def fits(entry, done, was_cut_short):
    if (entry["output"], entry["status"]) != (done.stdout, done.returncode):
        return False
    return was_cut_short or all(
        set(re.findall(agree.MARKS[key], done.stderr, re.M)) == set(agree.listed(entry, key))
        for key in agree.FAULTS)


def check(folder, text, counts):
    """Returns what is wrong, or None."""
    Path(folder, "p.tyco").write_text(text)
    if agree.run(folder, "tyco-compile", "-O0", "p.tyco").returncode:
        return "it does not compile"
    search = agree.explore(folder, "--max-states=5000")
    if not search["complete"] or search["endless"]:
        return None
    counts["programs compared"] += 1
    searches = [search, agree.explore(folder, "--max-states=5000", "--links")]
    counts["compared with --links"] += searches[-1]["complete"]
    counts["with a guarded site"] += "NewSite" in text
    for seed in range(SEEDS):
        done = agree.run(folder, "tyco-machine", f"--seed={seed}", "--stuck", "p.tyb")
        was_cut_short = done.returncode != 0 or "Exit[0]" in text
        if not all(any(fits(entry, done, was_cut_short) for entry in found["outcomes"])
                   for found in searches if found["complete"]):
            return f"--seed={seed} gives status {done.returncode}\n{done.stdout}{done.stderr}"
        counts["runs with a fault"] += bool(done.stderr)
    return None


def main():
    return agree.check_each(islice(programs(int(sys.argv[1])), int(sys.argv[2])), check)


if __name__ == "__main__":
    sys.exit(main())
