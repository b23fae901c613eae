"""The wait for the first search, and the speed of `ea`, beside another checkout of patui.

    python benchmarks/against_release.py FOLDER

Each side starts a fresh process with an empty cache, and the two take turns. The wait is the time
from the start of Python to the end of a very short search. Each figure is a median.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import machine

HERE = Path(__file__).resolve().parents[1]
WAITS, RATES = 7, 15  # how often each is measured
SEARCHES = ((7, 5, 10**6), (8, 6, 10**6), (10, 8, 10**6), (16, 14, 10**6), (24, 21, 10**5))
SERVER = """
import sys, patui
for line in sys.stdin:
    searcher, n, d, budget = line.split()
    print(patui.build(n, d, searcher=searcher, budget=budget, seed=1).seconds, flush=True)
"""


class Side:
    """A process that runs searches with one checkout, starting from an empty cache."""

    def __init__(self, checkout: Path, held: ExitStack) -> None:
        cache = held.enter_context(tempfile.TemporaryDirectory())
        settings = os.environ | {"PATUI_CACHE": cache, "PYTHONPATH": str(checkout)}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        process = subprocess.Popen(
            [sys.executable, "-Pc", SERVER], env=settings, text=True, **pipes
        )
        self._process = held.enter_context(process)

    def search(self, *request: object) -> float:
        """Return the seconds of searching, which leave compiling out."""
        print(*request, file=self._process.stdin, flush=True)
        return float(self._process.stdout.readline())


def first_wait(checkout: Path, searcher: str) -> float:
    with ExitStack() as held:
        began = time.perf_counter()
        Side(checkout, held).search(searcher, 7, 5, 1000)
        return time.perf_counter() - began


def report(name: str, pairs: list[tuple[float, float]], unit: str) -> None:
    ours, theirs = (statistics.median(side) for side in zip(*pairs, strict=True))
    ratio = statistics.median(a / b for a, b in pairs)
    print(f"{name:22} {ours:6.2f} {unit}   against {theirs:6.2f} {unit}   ratio {ratio:.2f}")


def main(other: Path) -> None:
    machine.describe()
    for searcher in ("ea", "orbit"):
        waits = [(first_wait(HERE, searcher), first_wait(other, searcher)) for _ in range(WAITS)]
        report(f"first {searcher} search", waits, "s")
    with ExitStack() as held:
        sides = Side(HERE, held), Side(other, held)
        for n, d, budget in SEARCHES:
            rates = [
                tuple(budget / 1e6 / side.search("ea", n, d, budget) for side in sides)
                for _ in range(RATES)
            ]
            report(f"ea at ({n},{d})", rates, "M/s")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
