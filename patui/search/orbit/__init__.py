"""The `orbit` searcher, or symmetry search, which looks for codes that have a large symmetry.

An isometry is a map of the words that keeps all distances. The search draws one group of isometries
after another, and for each looks for the largest code that is a union of the group's orbits. This
file only declares the searcher. `engine.py` is the place to start reading.
"""

from typing import TYPE_CHECKING

from patui.errors import InputError, PatuiError
from patui.metrics import METRICS, Metric
from patui.search.options import PLACEMENT
from patui.search.protocol import Engine, Problem, Searcher

if TYPE_CHECKING:
    from patui.codes.code import Code


SHORT_LENGTH = 16  # numbering words or cosets needs a word to fit in a vector of 16 bytes
LONG_LENGTH = 32  # a word and its inverse together fill the widest vector, of 64 bytes


def longest_words(metric: Metric) -> int:
    """Return the largest n that the search can handle in this metric."""
    return LONG_LENGTH if metric.counts_places else SHORT_LENGTH


def _check(problem: Problem) -> None:
    n, metric = problem.instance.n, problem.instance.metric
    if problem.group and n > longest_words(metric):
        raise PatuiError(
            "The space is too large to search under a group. That works up to "
            f"n = {longest_words(metric)} in the {metric.label} distance, not {n}."
        )
    if n > longest_words(metric):
        raise InputError(
            f"orbit works up to n = {longest_words(metric)} in the {metric} distance, not {n}. "
            "Choose another searcher, such as auto or tabu."
        )
    if problem.group:
        from patui.search.orbit.start import listed_part

        listed_part(problem)


def _caveat(start: "Code", problem: Problem) -> str | None:
    """Return a warning for the user if the search cannot build on this code, or else None."""
    from patui.search.orbit.start import obstacle

    why = obstacle(start, problem.instance)
    return why and (
        f"orbit cannot build on this code, since {why}. "
        "So it searches afresh, and keeps the code until it has a larger one."
    )


def _engine(problem: Problem) -> Engine:
    if problem.group:
        from patui.search.orbit.fixed import FixedGroupSearch

        return FixedGroupSearch(problem)
    from patui.search.orbit.engine import OrbitSearch

    return OrbitSearch(problem)


ORBIT = Searcher(
    "orbit",
    "Finds symmetry groups and packs their orbits. Reaches the largest sizes.",
    _engine,
    revision=3,
    past_releases=("1.0", "1.1"),
    lists_words=False,
    takes_group=True,
    options=PLACEMENT,
    caveat=_caveat,
    max_length=LONG_LENGTH,
    metrics=tuple(METRICS.values()),
    check=_check,
)
