"""Timing whole processes, and drawing the times."""
from __future__ import annotations

import math
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

MODELS = Path(__file__).resolve().parent.parent / "examples" / "models"


@dataclass
class Run:
    seconds: float
    mebibytes: int
    output: str


def run_once(command: list[str]) -> Run:
    """GNU time gives the peak memory; a child of this process would inherit ours."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        done = subprocess.run(["time", "-f", "%M", *command], stdout=output, stderr=subprocess.PIPE,
                              cwd=MODELS, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(command)} failed: {done.stderr}")
        output.seek(0)
        return Run(seconds, int(done.stderr.split()[-1]) >> 10, output.read().strip())


def measure(command: list[str]) -> Run:
    """The median of three runs, or one run if that takes over two seconds."""
    runs = [run_once(command)]
    if runs[0].seconds < 2:
        runs += [run_once(command), run_once(command)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def plot(title: str, curves: dict[str, list[tuple[int, float]]]) -> str:
    """Seconds against n, both logarithmic, as SVG."""
    def x(n: float) -> float:
        return 70 + 500 * (math.log10(n) - 1.3) / 2.1

    def y(seconds: float) -> float:
        return 330 - 290 * (math.log10(max(seconds, 1e-3)) + 3) / 4.5

    parts = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 620 380" font-family="sans-serif" '
             'font-size="13"><rect width="620" height="380" fill="white"/>',
             f'<text x="70" y="22" font-size="15">{title}</text><text x="320" y="372">n</text>']
    for n in (25, 50, 100, 200, 500, 1000, 2000):
        parts.append(f'<path d="M{x(n):.0f} 40V330" stroke="#ddd"/>'
                     f'<text x="{x(n):.0f}" y="350" text-anchor="middle">{n}</text>')
    for seconds in (0.001, 0.01, 0.1, 1, 10):
        parts.append(f'<path d="M70 {y(seconds):.0f}H570" stroke="#ddd"/>'
                     f'<text x="62" y="{y(seconds) + 4:.0f}" text-anchor="end">{seconds:g} s</text>')
    for row, ((name, points), colour) in enumerate(zip(curves.items(), ("#d55e00", "#666", "#0072b2"), strict=True)):
        line = " ".join(f"{x(n):.0f},{y(seconds):.0f}" for n, seconds in points)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2.5"/>'
                     f'<text x="80" y="{58 + 18 * row}" fill="{colour}">{name}</text>')
    return "\n".join(parts) + "\n</svg>\n"
