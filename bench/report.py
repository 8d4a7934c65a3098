"""Writes the results of compare as a Markdown table and an SVG chart."""
import math
import os
import platform
import re
from html import escape
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from harness import Run

HEADINGS = ["workload", "fastest peer", "peer s", "peer MB",
            "threaded s", "MB", "speed-up", "native s", "MB", "speed-up"]
COLOURS = {"threaded": "#8c959f", "native": "#2f7ed8"}
ROW = 30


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


def chart(results: list[Result]) -> str:
    """Draws bars from 1 on a log scale, on a ground of its own so that any page suits it."""
    powers = [0.0, *(math.log2(score.speed_up) for result in results
                     for score in (result.threaded, result.native))]
    low, high = math.floor(min(powers)), math.floor(max(powers)) + 1
    bottom = 44 + ROW * len(results)

    def x(power: float) -> int:
        return round(190 + 450 * (power - low) / (high - low))

    def text(left: int, y: int, anchor: str, words: str) -> str:
        return f'<text x="{left}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'

    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{bottom + 32}" '
             'font-family="sans-serif" font-size="13" fill="#1f2328">',
             '<rect width="100%" height="100%" rx="6" fill="#f6f8fa"/>',
             text(360, 24, "middle",
                  "Speed-up over the fastest peer: threaded in grey, native in blue")]
    for tick in range(low, high + 1):
        colour = "#d0d7de" if tick else "#1f2328"
        parts += [f'<path d="M{x(tick)} 38V{bottom}" stroke="{colour}"/>',
                  text(x(tick), bottom + 18, "middle",
                       f"1/{2 ** -tick}" if tick < 0 else str(2 ** tick))]
    for row, result in enumerate(results):
        y = 44 + ROW * row
        parts.append(text(176, y + 16, "end", f"{result.name} ({result.peer})"))
        for middle, score, colour in zip((y + 6, y + 18), (result.threaded, result.native),
                                         COLOURS.values()):
            parts += [f'<path d="M{x(0)} {middle}H{x(math.log2(score.speed_up))}" '
                      f'stroke="{colour}" stroke-width="11"/>',
                      text(704, middle + 5, "end", f"{score.speed_up:.2f}×")]
    return "\n".join([*parts, "</svg>\n"])


def write(page: Path, title: str, results: list[Result], versions: list[str], runs: int) -> None:
    """Replaces what is between the page's markers for the title, and the chart beside the page."""
    picture = page.with_name(f"{page.stem}-{title}.svg")
    before, start, rest = page.read_text("utf-8").partition(f"<!-- figures: {title} -->\n")
    _, end, after = rest.partition("<!-- end of figures -->\n")
    if not end:
        raise SystemExit(f"{page} lacks the markers for the figures")
    rows = [HEADINGS, ["---"] * 2 + ["---:"] * 8,
            *(result.cells() for result in results), means(results)]
    table = "".join(f"| {' | '.join(row)} |\n".replace("|  ", "| ") for row in rows)
    figures = (f"![Speed-up on each workload]({picture.name})\n\n{table}\n"
               f"Medians of {runs} runs on {hardware()}.\nPeers: {', '.join(versions)}.\n")
    picture.write_text(chart(results), "utf-8")
    page.write_text(before + start + figures + end + after, "utf-8")
