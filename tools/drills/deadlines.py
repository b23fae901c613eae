"""Time limits and signals on a real clock, where words are made faster than they are verified."""

import signal
import subprocess
import time
from pathlib import Path

from tools.drills.harness import PATIENCE_SECONDS, PATUI, patui, require

LIMIT_SECONDS = 1
OVERRUN_SECONDS = 3
OBEYING_SECONDS = 2
_SIGNAL_AFTER_SECONDS = 3  # of the first line on standard error, when the work is well under way

SEARCHES = (
    *(f"{cell} --metric ulam" for cell in ("32 18", "64 36", "90 55", "256 160")),
    *(f"{cell} --metric kendall" for cell in ("16 20", "64 600", "128 2500", "256 10000")),
    *(f"{cell} --metric chebyshev" for cell in ("16 4", "20 10", "256 250")),
    "256 200 --metric chebyshev --searcher repair",
    "256 240 --searcher repair",
    "16 4 --searcher orbit",
    "256 100 --metric ulam --searcher tabu",
    "256 200 --searcher random",
)
SLOW_COMMANDS = (
    "design 64 --size 30000 --metric ulam --time 1",
    "design 256 --size 30000 --metric kendall --time 1",
    "bounds 256 --metric kendall",
    "bounds --max-n 256 --metric ulam",
)


def deadlines(folder: Path) -> str:
    """Run and resume each search for a second."""
    db, seconds = folder / "deadlines.db", {}
    limit = ("--time", LIMIT_SECONDS)
    for number, search in enumerate(SEARCHES):
        run = ("run", *search.split(), "--seed", 1, *limit)
        patui(db, *run).expect(0)  # fills the cache of compiled code
        seconds[f"run {search}"] = patui(db, *run, "--name", number).expect(0).seconds
        seconds[f"resume of {search}"] = patui(db, "resume", number, *limit).expect(0).seconds
    return _judged(seconds, LIMIT_SECONDS + OVERRUN_SECONDS)


def signals(folder: Path) -> str:
    """Send SIGTERM to each search, and to each command that no time limit can cut short."""
    db, seconds = folder / "signals.db", {}
    for search in SEARCHES:
        run = f"run {search} --seed 1 --time"
        patui(db, *run.split(), LIMIT_SECONDS).expect(0)  # fills the cache of compiled code
        seconds[f"run {search}"] = _seconds_to_obey(db, f"{run} 1h")
    seconds |= {command: _seconds_to_obey(db, command) for command in SLOW_COMMANDS}
    return _judged(seconds, OBEYING_SECONDS)


def _seconds_to_obey(db: Path, command: str) -> float:
    with subprocess.Popen(
        [*PATUI, "--db", db, *command.split()], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        process.stderr.readline()
        time.sleep(_SIGNAL_AFTER_SECONDS)
        began = time.monotonic()
        process.send_signal(signal.SIGTERM)
        messages = process.communicate(timeout=PATIENCE_SECONDS)[1].decode()
    require(process.returncode in (0, 130), f"`{command}` failed: {messages[-1000:]}")
    return time.monotonic() - began


def _judged(seconds: dict[str, float], allowed: float) -> str:
    late = [f"`{command}`: {taken:.1f} s" for command, taken in seconds.items() if taken > allowed]
    require(not late, f"over {allowed} s: {', '.join(late)}")
    slowest = max(seconds, key=seconds.get)
    return f"{len(seconds)} commands; the slowest was `{slowest}`, in {seconds[slowest]:.1f} s"
