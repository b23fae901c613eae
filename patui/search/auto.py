"""The default searcher: hand over the best code patui has, then let another try to beat it."""

from typing import TYPE_CHECKING

from patui.metrics import METRICS
from patui.search.options import PLACEMENT
from patui.search.orbit import ORBIT
from patui.search.protocol import Engine, Idle, Opening, Problem, Searcher
from patui.search.tabu import TABU

if TYPE_CHECKING:
    from patui.codes.code import Code

MAX_TABU_SYMBOLS = 4_000_000  # past this, one evaluation takes a millisecond and gains nothing


def _opening(problem: Problem) -> Opening:
    from patui.known.available import best_available
    from patui.known.bounds import bounds

    instance, start = problem.instance, problem.start
    best = best_available(instance)
    if start is not None and start.size >= min(best.size, problem.target or best.size):
        return Opening(start, settled=False)
    listed = bounds(instance).literature
    own_cell = (best.recipe.n, best.recipe.d) == (instance.n, instance.d)
    searched = own_cell and (best.catalogued or best.recipe.optimised)
    return Opening(best.make(problem.target), searched or best.size >= (listed or best.size + 1))


def _searcher_for(n: int) -> Searcher:
    return ORBIT if n <= ORBIT.max_length else TABU


def _engine(problem: Problem) -> Engine:
    searcher, start = _searcher_for(problem.instance.n), problem.start
    if start is not None and problem.instance.metric not in searcher.metrics:
        return Idle(start, exhausted=True)
    if searcher is TABU and start is not None and start.size * start.n > MAX_TABU_SYMBOLS:
        return Idle(start, exhausted=True)
    return searcher.engine(problem)


def _caveat(start: "Code") -> str | None:
    return _searcher_for(start.n).caveat(start)


AUTO = Searcher(
    "auto",
    "Starts from the best code patui has, and searches on.",
    _engine,
    revision=2,
    options=PLACEMENT,
    metrics=tuple(METRICS.values()),
    lists_words=False,
    opening=_opening,
    caveat=_caveat,
)
