"""Slow work, kept off the thread that draws.

Textual's thread workers are joined when the program ends, so a quit would have to sit through a
compile. These threads are daemons: only the ones that are writing something are waited for.
"""

import asyncio
import contextlib
import functools
import gc
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from patui.sessions.store import Store

T = TypeVar("T")

leaving = threading.Event()
"""Set when the program is about to end: work in progress saves itself and stops."""

_writes: list[threading.Event] = []
"""One for each `writing` block under way, set as it ends."""


class StopOrQuit(threading.Event):
    """Tells a job to pause, as the end of the program does too."""

    def is_set(self) -> bool:
        return super().is_set() or leaving.is_set()


async def in_background(job: Callable[[], T], *, must_finish: bool = False) -> T:
    """Run `job` on a thread of its own. If it `must_finish`, quitting waits for it."""
    future: Future[T] = Future()
    future.set_running_or_notify_cancel()

    def work() -> None:
        try:
            with writing() if must_finish else contextlib.nullcontext():
                future.set_result(job())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=work, name="patui-background", daemon=True).start()
    return await asyncio.wrap_future(future)


async def with_store(
    db: Path | None, job: Callable[["Store"], T], *, must_finish: bool = False
) -> T:
    """Run `job` in the background, with a connection to the database that is all its own."""

    def connected() -> T:
        from patui.sessions.store import Store

        with Store(db) as store:
            return job(store)

    return await in_background(connected, must_finish=must_finish)


@contextlib.contextmanager
def writing() -> Iterator[None]:
    """Make a quit wait for this block, which holds something that is not yet saved."""
    _writes.append(done := threading.Event())
    try:
        yield
    finally:
        done.set()
        _writes.remove(done)


def wait_for_writers(seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for done in list(_writes):
        done.wait(max(0.0, deadline - time.monotonic()))


@functools.cache
def exempt_from_gc(what: str) -> None:
    """`what` is loaded and here to stay. Sweeping its objects would stall a key press."""
    gc.freeze()
