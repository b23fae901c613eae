"""The default searcher: it starts from the best code that patui has ready, and lets whichever other
searcher suits the instance try to beat it. `benchmarks/auto.py` is the evidence for that choice.
"""

from typing import TYPE_CHECKING

from patui.codes.instance import Instance
from patui.metrics import METRICS
from patui.search.options import PLACEMENT
from patui.search.orbit import ORBIT, SHORT_LENGTH, longest_words
from patui.search.protocol import Engine, Idle, Opening, Problem, Searcher
from patui.search.repair import REPAIR
from patui.search.tabu import TABU, extender

if TYPE_CHECKING:
    from patui.codes.code import Code

MAX_TABU_SYMBOLS = 4_000_000  # past this, one step of tabu or repair takes a millisecond
MAX_LONG_ORBIT_WORDS = 50_000  # past n = 16, orbit adds to no larger code
# In a rank metric, repair wins from this length on, unless the codes are so large that only the
# groups of orbit can fill the space in time. Their size is judged by the Gilbert-Varshamov bound.
_SHORTEST_FOR_REPAIR, _LARGEST_FOR_REPAIR = 10, 3500


def _opening(problem: Problem) -> Opening:
    from patui.known.available import best_available
    from patui.known.bounds import published_sizes

    instance, start = problem.instance, problem.start
    best = best_available(instance)
    if start is not None and start.size >= min(best.size, problem.target or best.size):
        return Opening(start, settled=False)
    made_for_it = (best.recipe.n, best.recipe.d) == (instance.n, instance.d)
    searched = made_for_it and (best.catalogued or best.recipe.optimised)
    # An unconfirmed size counts here too, since this only decides whether to search unasked.
    others = [bound.value for bound in published_sizes(instance)]
    matched = bool(others) and best.size >= max(others)
    return Opening(best.make(problem.target), searched or matched)


def _searcher_for(start: "Code", instance: Instance) -> Searcher | None:
    """Return the searcher most likely to beat this code, or None if it is too large for all."""
    n, metric = instance.n, instance.metric
    word_by_word = start.size * n <= MAX_TABU_SYMBOLS
    if metric.is_rank and metric in REPAIR.metrics and n >= _SHORTEST_FOR_REPAIR and word_by_word:
        huge = metric.gilbert_varshamov(n, instance.d) > _LARGEST_FOR_REPAIR
        return ORBIT if huge and n <= SHORT_LENGTH else REPAIR
    if n <= SHORT_LENGTH or (n <= longest_words(metric) and start.size <= MAX_LONG_ORBIT_WORDS):
        return ORBIT
    return TABU if word_by_word else None


def _larger_ready(start: "Code", instance: Instance) -> "Code | None":
    """Return patui's own code if it is larger, and small enough to be the start's extension."""
    from patui.known.available import best_available

    best = best_available(instance)
    return best.make(None) if start.size < best.size <= MAX_TABU_SYMBOLS // instance.n else None


def _check(problem: Problem) -> None:
    if problem.group:
        ORBIT.check(problem)


def _engine(problem: Problem) -> Engine:
    if problem.group:
        return ORBIT.engine(problem)
    assert problem.start is not None  # the user or `_opening` has supplied it
    if problem.keep:
        return extender(problem, _larger_ready(problem.start, problem.instance))
    searcher = _searcher_for(problem.start, problem.instance)
    return searcher.engine(problem) if searcher else Idle(problem.start, exhausted=True)


def _caveat(start: "Code", problem: Problem) -> str | None:
    """Return orbit's warning if orbit will search, and otherwise None.

    repair may set the start code aside too, but only one that it will soon beat.
    """
    by_orbit = _searcher_for(start, problem.instance) is ORBIT
    return ORBIT.caveat(start, problem) if by_orbit else None


AUTO = Searcher(
    "auto",
    "Starts from the best code patui has, and searches on.",
    _engine,
    revision=3,
    past_releases=("1.0", "1.1"),
    options=PLACEMENT,
    metrics=tuple(METRICS.values()),
    keeps_words=True,
    takes_group=True,
    lists_words=False,
    check=_check,
    opening=_opening,
    caveat=_caveat,
)
