"""One study on two workers against the same study on one, turn about. Needs two idle cores."""

import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

import machine

from patui.executors import Threads
from patui.sessions.store import Store
from patui.studies.coordinator import run_study
from patui.studies.presets import PAPER
from patui.studies.store import Studies

GRID = PAPER.grid(instances="7,5 10,8", repetitions=1)
ROUNDS = 3


def timed(studies, grid, workers):
    """The wall time of a whole study, storing included, and the sizes that it found."""
    began = time.perf_counter()
    with closing(Threads(workers)) as executor:
        study = run_study(studies, studies.add(grid), executor)
    seconds = time.perf_counter() - began
    return seconds, tuple(outcome.size for outcome in studies.finished_runs(study).values())


def main(grid=GRID, rounds=ROUNDS):
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder, "studies.db")) as store:
        studies = Studies(store.db)
        timed(studies, PAPER.grid(instances="7,5", repetitions=1, budget=2000), 1)  # compiles
        turns = [[timed(studies, grid, workers) for workers in (1, 2)] for _ in range(rounds)]
    if len({sizes for turn in turns for _, sizes in turn}) != 1:
        raise SystemExit("The results depend on the number of workers.")
    one, two = (statistics.median(turn[place][0] for turn in turns) for place in (0, 1))
    print("| runs | one worker | two workers | ratio |")
    print("|---|---|---|---|")
    print(f"| {len(grid)} | {one:.1f} s | {two:.1f} s | {one / two:.2f} |")


if __name__ == "__main__":
    machine.describe()
    main()
