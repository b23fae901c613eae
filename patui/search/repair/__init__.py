"""The `repair` searcher: allow words to be too close, and move them until none is.

This is min-conflicts search with constraint weights, after Morris, "The Breakout Method for
Escaping from Local Minima", AAAI 1993. Whenever no conflict is left, `run` adds a word, and
`design` raises the distance.
"""

from typing import TYPE_CHECKING

from patui.errors import InputError, Setting
from patui.metrics import CHEBYSHEV, HAMMING, KENDALL, ULAM
from patui.search.protocol import Engine, Problem, Searcher
from patui.search.repair.cycle import CYCLE, first_cycle

if TYPE_CHECKING:
    from patui.codes.code import Code


def _check(problem: Problem) -> None:
    cycle, n = problem.options.get(CYCLE.name) or 1, problem.instance.n
    if cycle > n:
        raise InputError(Setting(CYCLE.name), f" cannot exceed the length n = {n}.")


def _caveat(start: "Code", problem: Problem) -> str | None:
    """Return a warning for the user if the search will not build on this code, or else None."""
    if first_cycle(problem) == 1:
        return None
    why = "A cycle was asked for" if problem.options.get(CYCLE.name) else "This code is small"
    return (
        f"{why}, so repair searches afresh with a symmetry, and keeps the code until it has a "
        "larger one."
    )


def _engine(problem: Problem) -> Engine:
    from patui.search.repair.engine import RepairSearch

    return RepairSearch(problem)


REPAIR = Searcher(
    "repair",
    "Adds a word that is too close to others, and moves words until none is.",
    _engine,
    options=(CYCLE,),
    metrics=(HAMMING, KENDALL, CHEBYSHEV, ULAM),
    check=_check,
    caveat=_caveat,
)
