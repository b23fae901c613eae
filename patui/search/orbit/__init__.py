"""The symmetry search: choose a group of isometries, then search over its whole orbits."""

from typing import TYPE_CHECKING

from patui.search.options import PLACEMENT
from patui.search.protocol import Engine, Problem, Searcher

if TYPE_CHECKING:
    from patui.codes.code import Code

MAX_START_ORBITS = 50_000


def _caveat(start: "Code") -> str | None:
    orbits = len(start.symmetry.representatives) if start.symmetry else len(start)
    if orbits <= MAX_START_ORBITS:
        return None
    return (
        f"orbit builds on at most {MAX_START_ORBITS:,} orbits, and this code has {orbits:,}. "
        "So it searches afresh, and keeps the code until it has a larger one. tabu can add to it."
    )


def _engine(problem: Problem) -> Engine:
    from patui.search.orbit.engine import OrbitSearch

    return OrbitSearch(problem)


ORBIT = Searcher(
    "orbit",
    "Finds symmetry groups and packs their orbits. Reaches the largest sizes.",
    _engine,
    revision=2,
    lists_words=False,
    options=PLACEMENT,
    caveat=_caveat,
    max_length=16,  # it works on packed words
)
