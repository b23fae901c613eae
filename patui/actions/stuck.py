"""Telling the user why a search has stopped gaining words, and what to try instead.

Under the plain policy a search only ever adds words. Sooner or later its code has room for no more,
and the rest of its budget is spent in vain.
"""

from typing import TYPE_CHECKING

from patui.codes.instance import Instance
from patui.search.progress import Progress

if TYPE_CHECKING:
    from patui.codes.code import Code

# A search is stuck once it has gone without a gain for half of its evaluations, and for at least as
# many as the reset policy waits.
_LEAST_FRUITLESS = 100_000

_ROOM = {
    False: "No word can be added to this code.",
    True: "A word still fits, but the search misses it.",
    None: "The search is stuck.",
}


def is_stuck(progress: Progress) -> bool:
    """Whether the search never removes a word, and has not gained one for a long time."""
    if progress.settings.options.get("policy") != "plain" or progress.status.at_goal:
        return False
    gains = (point.evaluations for point in progress.history if point.best == progress.best)
    last_gain = next(gains, progress.evaluations)
    return progress.evaluations - last_gain >= max(last_gain, _LEAST_FRUITLESS)


def advice(code: "Code", instance: Instance) -> str:
    """Say whether the code of a stuck search can still grow, and what to do about it."""
    from patui.codes.room import has_room

    return f"{_ROOM[has_room(code, instance)]} Try the reset policy, or the tabu searcher."
