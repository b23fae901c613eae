"""Following and stopping long work that lies deep in layers which know nothing of the user.

A loop that may run for long calls `pulse` several times a second, at points where it is safe to
abandon the work. Whoever started the work may be `listening`, to show how far it has come, or to
end it by raising `Stopped`. With nobody listening, a pulse does nothing. Each thread has its own
listeners.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[float | None], None]
"""Takes the share of the current loop that is done, or None if the loop cannot tell."""

_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())


class Stopped(BaseException):
    """A listener has ended the work. Like `KeyboardInterrupt`, this is not a fault in the work."""


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Call the listener at each pulse within the block, after those of any enclosing blocks."""
    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)


def pulse(done: float | None = None) -> None:
    """Tell the listeners that the work goes on, and what share of it is `done` if that is known."""
    for listener in _listeners.get():
        listener(done)


def pulsing(items: Iterable[Item]) -> Iterator[Item]:
    """Yield the items with a pulse before each. This is for the inner loops of a piece of work."""
    for item in items:
        pulse()
        yield item


def reporting(items: Sequence[Item]) -> Iterator[Item]:
    """Yield the items with a pulse before each, which reports the share of them that is done."""
    for index, item in enumerate(items):
        pulse(index / len(items))
        yield item
