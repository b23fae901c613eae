"""Designing a code of a given size: exactly so many words, as far apart as patui can make them.

The design starts as part of a code that patui has ready (`known.design`). Where a search can do
better, `climb` raises the distance. In the Hamming distance, `spread` then evens out how often each
symbol is at each position, and `neighbours` how often each follows each other. A seed gives the
image of the result under a random isometry.
"""

from dataclasses import replace

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.known.design import Design, assess, largest_distance, look_up, ready_distance
from patui.metrics import Form, Metric
from patui.search.design.isometry import random_image
from patui.search.design.request import MOST_WORDS, Request, Watcher
from patui.search.repair import REPAIR

DEFAULT_BUDGET = 12_000_000  # evaluations, which take about 3 s
_SHORTEST_SEARCHED = 10  # below this length the catalogue holds what a search would find


def design(request: Request, watcher: Watcher | None = None) -> Design:
    """Return the verified design.

    A stop by the watcher ends the search for a larger distance. The other steps are short, and
    always finish, so that the design's `budget` repeats it.
    """
    n, size, metric, watcher = request.n, request.size, request.metric, watcher or Watcher()
    chosen, budget = look_up(n, size, metric), request.budget
    searchable = 1 < size <= MOST_WORDS
    if budget != 0 and searchable and (d := _first_distance(chosen, request)):
        from patui.search.design.climb import climb

        limits = budget or (None if request.time else DEFAULT_BUDGET), request.time
        must_finish = d <= _guaranteed_distance(n, size, metric)
        first = Instance(n, d, metric=metric)
        words, spent = climb(first, size, chosen.ceiling, *limits, must_finish, watcher)
        if watcher.stop.is_set() or request.time:
            budget = 0 if words is None and watcher.stop.is_set() else spent
        if words is not None:
            watcher.show(1, "verifying the code")
            chosen = assess(Code(words, "repair search for a design", metric=metric), d)
    if budget != 0 and searchable and (chosen.most or 0) > (chosen.fewest or 0) + 1:
        from patui.search.design.spread import evened

        if (words := evened(chosen.code.words, chosen.distance, watcher)) is not None:
            origin = f"{chosen.code.origin}, evened out by a search"
            chosen = assess(Code(words, origin), chosen.distance)
    if request.neighbours:
        from patui.search.design.neighbours import balanced, follower_range

        chosen = assess(balanced(chosen.code, watcher), chosen.distance)
        chosen = replace(chosen, neighbours=follower_range(chosen.code.words))
    if request.seed is not None:
        image = random_image(chosen.code, request.seed, keep_positions=request.neighbours)
        watcher.show(1, "verifying the code")
        image.verify(chosen.distance)
        chosen = replace(chosen, code=image)
    return replace(chosen, budget=budget)


def _first_distance(ready: Design, request: Request) -> int | None:
    """Return the distance at which to start searching, or None if no search is worthwhile.

    The constructions are weak in the distances between orderings, and hard to beat in the others.
    """
    n, size, metric = request.n, request.size, request.metric
    guaranteed = _guaranteed_distance(n, size, metric)
    asked = request.time is not None or request.budget is not None
    weak = ready.distance < guaranteed or (
        metric.form == Form.ORDERINGS and n >= _SHORTEST_SEARCHED
    )
    possible = metric in REPAIR.metrics and not ready.optimal
    return max(guaranteed, ready.distance + 1) if possible and (weak or asked) else None


def assured_distance(n: int, size: int, metric: Metric) -> int:
    """Return a distance that the default design of this size reaches, without making it."""
    searched = metric in REPAIR.metrics and size <= MOST_WORDS
    promised = _guaranteed_distance(n, size, metric) if searched else 0
    return max(promised, ready_distance(n, size, metric))


def _guaranteed_distance(n: int, size: int, metric: Metric) -> int:
    """Return the largest distance at which the Gilbert-Varshamov bound promises this many words."""
    closest = Instance(n, metric.least, metric=metric)
    return largest_distance(closest, lambda each: metric.gilbert_varshamov(n, each.d) >= size)
