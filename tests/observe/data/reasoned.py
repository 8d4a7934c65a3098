#!/usr/bin/env python3
"""Holds both searches to verdicts that were reasoned out by hand, since they may share a fault.

Each case of reasoned.txt is a line `== STATUS [OPTION...] name`, and a program with no imports.
"""
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import agree


def check(folder, status, options, program):
    Path(folder, "p.tyco").write_text(agree.with_imports(program))
    done = agree.run(folder, "tyco-compile", "-O0", "p.tyco")
    if done.returncode:
        raise agree.Disagreement(done.stderr)
    for search in [], ["--no-reduction"]:
        result = agree.explore(folder, "--max-states=20000", *options, *search)
        if result["status"] != status:
            raise agree.Disagreement(f"{search}: status {result['status']}\n{result}")
        agree.replay_all(folder, result, Counter(), "replays")


def main():
    text = Path(__file__).with_suffix(".txt").read_text()
    cases = re.findall(r"^== (\d) (.*)\n((?:(?!==).*\n)*)", text, re.M)
    wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        for status, name, program in cases:
            try:
                check(folder, int(status), re.findall(r"--\S+", name), program)
            except agree.Disagreement as problem:
                print(f"{name}: {problem}")
                wrong += 1
    print(f"{len(cases)} cases, {wrong} wrong")
    return 1 if wrong or not cases else 0


if __name__ == "__main__":
    sys.exit(main())
