"""Keeping the verifier abreast of a search, so that the search can end promptly at any moment.

A search may make words far faster than they can be verified, and only a verified code may be kept.
So its best code is verified in rounds as it grows. A round compares only what is new since the
last. When the search has to end, the last round gets a short grace. If that is not enough, it is
abandoned, and the code of the round before is the result.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from patui.pulse import Stopped, listening

GRACE_SECONDS = 1.0
"""How long verifying may go on after a stop or a time limit. With saving, that is under 2 s."""

_SHORTEST_GAP = 0.02  # seconds of searching before a round; a fast search makes 10,000 words in it
_SEARCHING_PER_VERIFYING = 20  # rounds that are not urgent take at most 5% of the time
_URGENT_SECONDS = GRACE_SECONDS / 4  # a longer round may not end in good time once it is overdue
_MARGIN = 2  # the estimate of a round's length may be out by this factor
# A round has a fixed cost too, which more frequent rounds would only multiply. So an urgent round
# waits for the code to grow by one part in so many. That is about the most that a stop leaves
# unverified, until the run is resumed.
_GROWTH_PARTS = 4


class Rounds:
    """Decides when to verify. Its times are in seconds, on any one clock."""

    def __init__(self, now: float) -> None:
        self._ended = now
        self._length = 0.0
        self._searching = _SHORTEST_GAP

    def record(self, began: float, ended: float) -> None:
        """Note when a round took place, from which the length of the next is estimated."""
        self._searching = max(_SHORTEST_GAP, began - self._ended)
        self._ended, self._length = ended, ended - began

    def is_due(self, now: float, best: int, verified: int, deadline: float = math.inf) -> bool:
        """Whether to verify a code of `best` words, given that one of `verified` words is safe."""
        searching = now - self._ended
        if best <= verified or searching < _SHORTEST_GAP:
            return False
        if searching >= _SEARCHING_PER_VERIFYING * self._length:
            return True
        expected = self._length * max(1, searching / self._searching)
        grown = (best - verified) * _GROWTH_PARTS >= verified
        last_chance = deadline - now < _MARGIN * expected
        return expected >= _URGENT_SECONDS and (grown or last_chance)


class Grace:
    """Abandons work that goes on for more than `GRACE_SECONDS` once it is found to be `overdue`."""

    def __init__(self, overdue: Callable[[], bool], clock: Callable[[], float]) -> None:
        self._overdue, self._clock = overdue, clock
        self._ends = math.inf

    def check(self, _done: float | None = None) -> None:
        """Raise `Stopped` if the grace is used up. This can serve as a listener."""
        if self._ends == math.inf and self._overdue():
            self._ends = self._clock() + GRACE_SECONDS
        if self._clock() > self._ends:
            raise Stopped

    @contextmanager
    def or_abandoned(self) -> Iterator[None]:
        """Run the block, but skip the rest of it if the grace is used up."""
        with suppress(Stopped), listening(self.check):
            yield
