"""Telling the user what a command is busy with, when one step of it takes long.

Some steps cannot be cut short by a time limit: building a large code, say, or verifying one from a
file. They lie deep in layers that print nothing. So a second thread finds out which one is under
way from the modules on the call stack, and how far it has come from its pulses (`patui/pulse.py`).
"""

import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from patui.actions.compiling import is_compiling
from patui.cli.output import say
from patui.pulse import listening

_PATIENCE_SECONDS = 1.5  # so that no wait reaches two seconds without an explanation
_REPEAT_SECONDS = 4.0  # between two reports on one step, which keeps a log readable
_POLL_SECONDS = 0.2  # how often the watching thread looks at the call stack


class _Step(NamedTuple):
    name: str
    modules: tuple[str, ...]
    """The beginnings of the full names of its functions."""
    clock: Callable[[], float] = time.monotonic


_SESSION_MODULES = ("store", "database", "checkpoint", "code_table")
# Reading and writing are timed by the processor, so that waiting for a pipe passes in silence.
_STEPS = (
    _Step("Verifying the code", ("patui.codes.verifier",)),
    _Step("Finding the automorphisms", ("patui.codes.isometries.automorphisms.automorphisms",)),
    _Step("Looking for an isometry", ("patui.codes.isometries.equivalence.compare",)),
    _Step("Counting the pairs at each distance", ("patui.codes.histogram",)),
    _Step("Looking for a word to add", ("patui.codes.room.has_room",)),
    _Step("Working out the bounds", ("patui.cli.bounds", "patui.known.bounds")),
    _Step("Building the code", ("patui.known.available", "patui.known.design")),
    _Step("Reading the code", ("patui.formats.reader",), time.process_time),
    _Step("Writing the code", ("patui.formats.writer",), time.process_time),
    _Step("Compiling the plug-in", ("patui.search.plugins.compiler",)),
    _Step(
        "Waiting for the plug-in to return. Ctrl-C gives it up",
        ("patui.search.plugins.endless.linger",),
    ),
    _Step("Loading compiled code", ("numba",)),
    _Step("Reading or saving the session", tuple(f"patui.sessions.{m}" for m in _SESSION_MODULES)),
)
"""Where the modules of several steps are running, the first of those steps counts."""


class Commentary:
    """Decides what to say about the steps that it is shown, one look at a time."""

    def __init__(self) -> None:
        self._step: _Step | None = None
        self._due = 0.0
        self._done: float | None = None
        self._said = ""

    def hear(self, done: float | None) -> None:
        if done is not None:
            self._done = done

    def remark_on(self, step: _Step | None) -> str | None:
        """Return a line on the step that is under way, if one is due and would be news."""
        if step != self._step:
            self._step, self._done = step, None
            self._due = step.clock() + _PATIENCE_SECONDS if step else 0.0
        if step is None or step.clock() < self._due:
            return None
        self._due = step.clock() + _REPEAT_SECONDS
        share = "" if self._done is None else f": {int(100 * self._done)}% done"
        said, self._said = self._said, f"{step.name}{share}."
        return None if self._said == said else self._said


@contextmanager
def explaining_waits() -> Iterator[None]:
    """Tell the user about any slow step that this thread takes within the block."""
    ended, commentary, worker = threading.Event(), Commentary(), threading.get_ident()

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            step = None if is_compiling() else _step_of(worker)  # `interrupts` announces compiling
            if remark := commentary.remark_on(step):
                say(remark)

    watcher = threading.Thread(target=watch, name="patui-waits", daemon=True)
    watcher.start()
    try:
        with listening(commentary.hear):
            yield
    finally:
        ended.set()
        watcher.join()


def _step_of(thread: int) -> _Step | None:
    stack = traceback.walk_stack(sys._current_frames()[thread])
    running = {
        f"{frame.f_globals.get('__name__')}.{frame.f_code.co_name}" for frame, _line in stack
    }
    steps = (step for step in _STEPS if any(name.startswith(step.modules) for name in running))
    return next(steps, None)
