"""The default searcher: hand over the best code patui has, then let another try to beat it."""

from typing import TYPE_CHECKING

from patui.search.idle import Idle
from patui.search.options import PLACEMENT
from patui.search.orbit import ORBIT
from patui.search.protocol import Engine, Opening, Problem, Searcher
from patui.search.tabu import TABU

if TYPE_CHECKING:
    from patui.codes.code import Code

MAX_TABU_SYMBOLS = 4_000_000  # past this, one evaluation takes a millisecond and gains nothing


def _opening(problem: Problem) -> Opening:
    from patui.known.bounds import bounds
    from patui.known.offers import best_offer

    instance, start = problem.instance, problem.start
    offer = best_offer(instance)
    if start is not None and len(start) >= min(offer.size, problem.target or offer.size):
        return Opening(start, settled=False)
    listed = bounds(instance).literature
    searched = offer.catalogued and (offer.recipe.n, offer.recipe.d) == (instance.n, instance.d)
    return Opening(offer.make(problem.target), searched or offer.size >= (listed or offer.size + 1))


def _searcher_for(n: int) -> Searcher:
    return ORBIT if n <= ORBIT.max_length else TABU


def _engine(problem: Problem) -> Engine:
    searcher, start = _searcher_for(problem.instance.n), problem.start
    if searcher is TABU and start is not None and start.words.size > MAX_TABU_SYMBOLS:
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
    opening=_opening,
    caveat=_caveat,
)
