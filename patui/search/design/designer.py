"""Designing a code of a given size: exactly so many words, as far apart as patui can make them.

The design starts as part of a code that patui has ready (`known.design`). Where a search can do
better, `climb` raises the distance. In the Hamming distance, `spread` then evens out how often each
symbol is at each position, and `neighbours` how often each follows each other. A seed gives the
image of the result under a random isometry. `derangements` takes its words from a larger design.
"""

import time
from dataclasses import replace

from patui.arrays import Words
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import Setting, StoppedError
from patui.known.design import Design, assess, largest_distance, look_up, ready_distance
from patui.metrics import Form, Metric
from patui.pulse import Stopped
from patui.search.design import derangements
from patui.search.design.isometry import random_image
from patui.search.design.request import MOST_WORDS, Request, Watcher
from patui.search.repair import REPAIR

DEFAULT_BUDGET = 12_000_000  # evaluations, which take about 3 s
_SHORTEST_SEARCHED = 10  # below this length the catalogue holds what a search would find
_FIRST_CHECK_SECONDS = 5.0  # longer than a default search, which is so verified only at its end
_SEARCHING_PER_VERIFYING = 4  # each check compares all pairs, so they must be spaced out
_BUILDING, _VERIFYING = "building and verifying a code", "verifying the code"


def design(request: Request, watcher: Watcher | None = None) -> Design:
    """Return the verified design.

    A stop by the watcher ends the search for a larger distance. The other steps go on, so that the
    design's `budget` repeats it, but if they are slow they end with a `StoppedError`.
    """
    watcher, budget = watcher or Watcher(), None
    try:
        with watcher.following(_BUILDING):
            ready = derangements.look_up if request.derangements else look_up
            chosen = replace(ready(request.n, request.size, request.metric), budget=request.budget)
        chosen = (_farther_derangements if request.derangements else _farther)(
            chosen, request, watcher
        )
        budget = chosen.budget
        return replace(_finished(chosen, request, watcher), budget=chosen.budget)
    except Stopped:
        again = (
            (" To repeat its search, set ", Setting("budget"), f" to {budget}.") if budget else ()
        )
        raise StoppedError(
            "Stopped before the design was verified. Nothing is saved.", *again
        ) from None


def _farther(ready: Design, request: Request, watcher: Watcher) -> Design:
    """Return the design after a search for a larger distance, if one is worthwhile."""
    if _is_searchable(request, request.budget) and (d := _first_distance(ready, request)):
        return _Ascent(ready, request, watcher).search(d)
    return ready


def _farther_derangements(ready: Design, request: Request, watcher: Watcher) -> Design:
    """Do the same for derangements, by searching for a larger code to take them from."""
    n, size, metric = request.n, request.size, request.metric
    larger = Request(n, derangements.pool_size(n, size), metric, request.time, request.budget)
    if ready.optimal or not _is_searchable(larger, request.budget):
        return ready
    with watcher.following(_BUILDING):
        pool = replace(look_up(n, larger.size, metric), budget=request.budget)
    pool = _farther(pool, larger, watcher)
    with watcher.following(_VERIFYING):
        gains = pool.distance > ready.distance
        found = derangements.from_pool(pool.code, size, pool.distance) if gains else None
    return replace(found or ready, budget=pool.budget)


class _Ascent:
    """The search for a larger distance, with the last of its results that was verified."""

    def __init__(self, ready: Design, request: Request, watcher: Watcher) -> None:
        self._request, self._watcher = request, watcher
        self._verified = replace(ready, budget=0)
        self._words: Words | None = None
        self._due = time.perf_counter() + _FIRST_CHECK_SECONDS

    def search(self, d: int) -> Design:
        """Search from distance d upwards, and return the best design with its budget."""
        from patui.search.design.climb import climb

        request, watcher = self._request, self._watcher
        n, size, metric, budget = request.n, request.size, request.metric, request.budget
        limits = budget or (None if request.time else DEFAULT_BUDGET), request.time
        must_finish = d <= _guaranteed_distance(n, size, metric)
        first, ceiling = Instance(n, d, metric=metric), self._verified.ceiling
        try:
            words, spent = climb(first, size, ceiling, *limits, must_finish, watcher, self._offer)
            if watcher.stop.is_set() or request.time:
                budget = 0 if words is None and watcher.stop.is_set() else spent
            if words is not None:
                self._verify(words, d, budget)
        except Stopped:
            return self._verified
        return replace(self._verified, budget=budget)

    def _offer(self, words: Words, d: int, budget: int) -> None:
        """Now and then verify the best words so far, so that a stop has a design to keep."""
        if words is not self._words and (began := time.perf_counter()) >= self._due:
            self._verify(words, d, budget)
            ended = time.perf_counter()
            self._due = ended + _SEARCHING_PER_VERIFYING * (ended - began)

    def _verify(self, words: Words, d: int, budget: int | None) -> None:
        if words is not self._words:
            code = Code(words, "repair search for a design", metric=self._request.metric)
            with self._watcher.following(_VERIFYING):
                self._verified, self._words = replace(assess(code, d), budget=budget), words


def _is_searchable(request: Request, budget: int | None) -> bool:
    return budget != 0 and 1 < request.size <= MOST_WORDS


def _finished(chosen: Design, request: Request, watcher: Watcher) -> Design:
    """Return the design after the steps that leave its distance as it is."""
    if _is_searchable(request, chosen.budget) and (chosen.most or 0) > (chosen.fewest or 0) + 1:
        chosen = _evened(chosen, watcher)
    # A shuffle of derangements must move the positions, so their neighbours are balanced after it.
    steps = (_shuffled, _with_even_neighbours)
    for step in steps if request.derangements else reversed(steps):
        chosen = step(chosen, request, watcher)
    return chosen


def _evened(chosen: Design, watcher: Watcher) -> Design:
    from patui.search.design.spread import evened

    words = evened(chosen.code.words, chosen.distance, watcher, chosen.derangements)
    if words is None:
        return chosen
    return _assessed(Code(words, f"{chosen.code.origin}, evened out by a search"), chosen, watcher)


def _with_even_neighbours(chosen: Design, request: Request, watcher: Watcher) -> Design:
    if not request.neighbours:
        return chosen
    from patui.search.design.neighbours import balanced, follower_range

    code = balanced(chosen.code, watcher, chosen.derangements)
    return replace(_assessed(code, chosen, watcher), neighbours=follower_range(code.words))


def _shuffled(chosen: Design, request: Request, watcher: Watcher) -> Design:
    if request.seed is None:
        return chosen
    keep_positions = chosen.neighbours is not None
    image = random_image(chosen.code, request.seed, keep_positions, chosen.derangements)
    return replace(_assessed(image, chosen, watcher), neighbours=chosen.neighbours)


def _assessed(code: Code, like: Design, watcher: Watcher) -> Design:
    """Verify that a code has the distance of a design, and is of derangements if that is."""
    with watcher.following(_VERIFYING):
        return assess(code, like.distance, like.derangements)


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
