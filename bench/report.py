"""Writes the results of compare as a Markdown table and an SVG chart."""
import math
import os
import platform
import re
from html import escape
from pathlib import Path
from typing import NamedTuple

from harness import Run

HEADINGS = ["workload", "fastest peer", "peer s", "peer MB", "TyCO s", "TyCO MB", "speed-up"]


class Result(NamedTuple):
    name: str
    peer: str
    theirs: Run
    ours: Run
    speed_up: float

    def cells(self) -> list[str]:
        return [self.name, self.peer, f"{self.theirs.seconds:.3f}", f"{self.theirs.megabytes:.0f}",
                f"{self.ours.seconds:.3f}", f"{self.ours.megabytes:.0f}", f"{self.speed_up:.2f}"]


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores"


def chart(results: list[Result]) -> str:
    """Draws bars from 1 on a log scale, on a ground of its own so that any page suits it."""
    powers = [0.0, *(math.log2(result.speed_up) for result in results)]
    low, high = math.floor(min(powers)), math.floor(max(powers)) + 1
    bottom = 44 + 24 * len(results)

    def x(power: float) -> int:
        return round(190 + 450 * (power - low) / (high - low))

    def text(left: int, y: int, anchor: str, words: str) -> str:
        return f'<text x="{left}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'

    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{bottom + 32}" '
             'font-family="sans-serif" font-size="13" fill="#1f2328">',
             '<rect width="100%" height="100%" rx="6" fill="#f6f8fa"/>',
             text(360, 24, "middle", "TyCO's speed-up over the fastest peer (log scale)")]
    for tick in range(low, high + 1):
        colour = "#d0d7de" if tick else "#1f2328"
        parts += [f'<path d="M{x(tick)} 38V{bottom}" stroke="{colour}"/>',
                  text(x(tick), bottom + 18, "middle",
                       f"1/{2 ** -tick}" if tick < 0 else str(2 ** tick))]
    for row, (result, power) in enumerate(zip(results, powers[1:])):
        y, colour = 44 + 24 * row, "#2f7ed8" if power >= 0 else "#d9730d"
        parts += [text(176, y + 13, "end", f"{result.name} ({result.peer})"),
                  f'<path d="M{x(0)} {y + 8}H{x(power)}" stroke="{colour}" stroke-width="16"/>',
                  text(704, y + 13, "end", f"{result.speed_up:.2f}×")]
    return "\n".join([*parts, "</svg>\n"])


def write(page: Path, results: list[Result], versions: list[str], runs: int) -> None:
    """Replaces what is between the page's markers, and the chart beside the page."""
    before, start, rest = page.read_text("utf-8").partition("<!-- figures -->\n")
    _, end, after = rest.partition("<!-- end of figures -->\n")
    if not end:
        raise SystemExit(f"{page} lacks the markers for the figures")
    rows = [HEADINGS, ["---"] * 2 + ["---:"] * 5, *(result.cells() for result in results)]
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    figures = (f"![Speed-up on each workload]({page.stem}.svg)\n\n{table}\n"
               f"Medians of {runs} runs on {hardware()}.\nPeers: {', '.join(versions)}.\n")
    page.with_suffix(".svg").write_text(chart(results), "utf-8")
    page.write_text(before + start + figures + end + after, "utf-8")
