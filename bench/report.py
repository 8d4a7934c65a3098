"""Writes the results of compare as a Markdown table."""
import os
import platform
import re
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from harness import Run

HEADINGS = ["workload", "fastest peer", "peer s", "peer MB",
            "threaded s", "MB", "speed-up", "native s", "MB", "speed-up"]


class Score(NamedTuple):
    run: Run
    speed_up: float


class Result(NamedTuple):
    name: str
    peer: str
    theirs: Run
    threaded: Score
    native: Score

    def cells(self) -> list[str]:
        cells = [self.name, self.peer, f"{self.theirs.seconds:.3f}", f"{self.theirs.megabytes:.0f}"]
        for run, speed_up in (self.threaded, self.native):
            cells += [f"{run.seconds:.3f}", f"{run.megabytes:.0f}", f"{speed_up:.2f}"]
        return cells


def means(results: list[Result]) -> list[str]:
    threaded = geometric_mean(result.threaded.speed_up for result in results)
    native = geometric_mean(result.native.speed_up for result in results)
    return ["geometric mean", *[""] * 5, f"{threaded:.2f}", "", "", f"{native:.2f}"]


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores"


def write(page: Path, title: str, results: list[Result], versions: list[str], runs: int) -> None:
    """Replaces what is between the page's markers for the title."""
    before, start, rest = page.read_text("utf-8").partition(f"<!-- figures: {title} -->\n")
    _, end, after = rest.partition("<!-- end of figures -->\n")
    if not end:
        raise SystemExit(f"{page} lacks the markers for the figures")
    rows = [HEADINGS, ["---"] * 2 + ["---:"] * 8,
            *(result.cells() for result in results), means(results)]
    table = "".join(f"| {' | '.join(row)} |\n".replace("|  ", "| ") for row in rows)
    figures = f"{table}\nMedians of {runs} runs on {hardware()}, with {', '.join(versions)}.\n"
    page.write_text(before + start + figures + end + after, "utf-8")
