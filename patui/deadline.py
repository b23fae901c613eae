"""A time limit on work that has no partial result, such as deciding whether two codes are alike.

The limit is enforced at the work's pulses (`pulse.py`), so it reaches every loop within the block.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event

from patui.errors import PatuiError
from patui.pulse import Stopped, listening


class UndecidedError(PatuiError):
    """A question was left without an answer. The message says why."""


class OutOfTimeError(UndecidedError):
    """The time ran out, or the work was called off, before there was an answer."""


class _Expired(Stopped):
    """Carries the end of the time past any handlers of `PatuiError` within the work."""


@contextmanager
def time_limit(seconds: float | None, stop: Event | None = None) -> Iterator[None]:
    """Raise `OutOfTimeError` from the block once so many seconds have passed, or `stop` is set."""
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)

    def check(_done: float | None) -> None:
        if time.monotonic() > deadline or (stop and stop.is_set()):
            raise _Expired

    try:
        with listening(check):
            yield
    except _Expired:
        raise OutOfTimeError("The time ran out before there was an answer.") from None
