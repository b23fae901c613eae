"""The `tabu` searcher: local search that adds, swaps and evicts single words.

Mariot et al. propose local search as future work in "On the Difficulty of Evolving Permutation
Codes". `listed.py` serves short words, which can all be held in an array, and `walker.py` the rest.
`extension.py` uses both to add words to a code whose own must stay.
"""

from typing import TYPE_CHECKING

from patui.metrics import METRICS
from patui.search.protocol import Engine, Problem, Searcher

if TYPE_CHECKING:
    from patui.codes.code import Code

MAX_LISTED_LENGTH = 9  # a move considers all n! words, which is too slow for a larger n


def extender(problem: Problem, ready: "Code | None" = None) -> Engine:
    """Return the engine that only adds words. See `Extension` for `ready`."""
    from patui.search.tabu.extension import Extension

    return Extension(problem, ready)


def _engine(problem: Problem) -> Engine:
    if problem.keep:
        return extender(problem)
    if problem.instance.n <= MAX_LISTED_LENGTH:
        from patui.search.tabu.listed import ListedTabu

        return ListedTabu(problem)
    from patui.search.tabu.walker import UnlistedTabu

    return UnlistedTabu(problem)


TABU = Searcher(
    "tabu",
    "Local search that adds, swaps and evicts single words.",
    _engine,
    keeps_words=True,
    metrics=tuple(METRICS.values()),
)
