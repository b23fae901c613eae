"""Telling the user what a search is waiting for, when it makes no progress for a while.

Some steps cannot be cut short by a time limit: building a large code to start from, say, or
verifying the result before it is saved. They lie deep in layers that print nothing, so a second
thread finds out which one is under way from the modules on the call stack.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from patui.actions.compiling import is_compiling, is_running
from patui.cli.output import say

_PATIENCE_SECONDS = 1.5  # so that no wait reaches two seconds without an explanation
_POLL_SECONDS = 0.2  # how often the watching thread checks for progress

_STEPS = {
    "patui.known.available": "Building the code to start from.",
    "patui.codes.verifier": "Verifying the code. No code is saved or used before that is done.",
    "patui.formats.reader": "Reading the code to start from.",
    "patui.formats.writer": "Writing the code.",
    "patui.search.plugins.compiler": "Compiling the plug-in.",
    "patui.search.plugins.endless": "Waiting for the plug-in to return. Ctrl-C gives it up.",
    "numba": "Loading the searcher.",
    "patui.search.runner": "Waiting for the searcher to finish a long step.",
    "patui.sessions": "Reading or saving the session.",
}
"""A module, and what to say while its code runs. Where several are running, the first counts."""


@contextmanager
def explaining_waits() -> Iterator[Callable[[], None]]:
    """Tell the user about any slow step within the block.

    Yield a function that the block must call whenever it makes progress.
    """
    ended = threading.Event()
    last_progress = time.monotonic()
    explained: set[str] = set()

    def made_progress() -> None:
        nonlocal last_progress
        last_progress = time.monotonic()
        explained.clear()

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            if is_compiling():  # `interrupts` announces that
                made_progress()
            elif time.monotonic() - last_progress > _PATIENCE_SECONDS:
                module = next(filter(is_running, _STEPS), None)
                if module is not None and module not in explained:
                    explained.add(module)
                    say(_STEPS[module])

    watcher = threading.Thread(target=watch, name="patui-waits", daemon=True)
    watcher.start()
    try:
        yield made_progress
    finally:
        ended.set()
        watcher.join()
