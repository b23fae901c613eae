"""Tabu search on single words: the local search that the paper proposes as future work."""

from patui.metrics import METRICS
from patui.search.protocol import Engine, Problem, Searcher

MAX_LISTED_LENGTH = 9  # past 9! words, a move that weighs them all is too slow


def _engine(problem: Problem) -> Engine:
    if problem.instance.n <= MAX_LISTED_LENGTH:
        from patui.search.tabu.listed import ListedTabu

        return ListedTabu(problem)
    from patui.search.tabu.walker import UnlistedTabu

    return UnlistedTabu(problem)


TABU = Searcher(
    "tabu",
    "Local search that adds, swaps and evicts single words.",
    _engine,
    metrics=tuple(METRICS.values()),
)
