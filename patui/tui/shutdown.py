"""Ending the app promptly with the search saved, whether the user quits or a signal arrives."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

from textual.app import App

from patui.actions.compiling import precompiler
from patui.tui.background import leaving, wait_for_writers

INTERRUPTED = 130  # the exit status that shells use for Ctrl-C
_SAVING_SECONDS = 30.0  # verifying the largest codes takes this long
_RESTORING_SECONDS = 1.0  # how long Textual gets to put the terminal back as it was
_last_words = threading.Lock()  # after a signal, two threads race to end the process


def run_until_told(app: App[Any], parting_words: Callable[[], str | None]) -> NoReturn:
    """Run the app until the user quits or a signal arrives, and then end the process.

    A normal exit could be held up by a thread that is compiling, which cannot be interrupted. Once
    the work is saved, any `parting_words` are printed.
    """
    closed = threading.Event()
    end = partial(_end, closed, parting_words)

    def close_app() -> None:
        with contextlib.suppress(RuntimeError):
            app.call_from_thread(app.exit, return_code=INTERRUPTED)

    def on_signal(_number: int, _frame: object) -> None:
        if not leaving.is_set():
            leaving.set()
            threading.Thread(target=close_app, daemon=True).start()
            # A terminal that has gone away can keep Textual from ever finishing.
            threading.Thread(target=end, args=[INTERRUPTED], daemon=True).start()

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), on_signal)
    app.run()
    leaving.set()
    closed.set()
    end(app.return_code or 0)


def _end(closed: threading.Event, parting_words: Callable[[], str | None], status: int) -> NoReturn:
    """Wait a limited time for work to be saved and for the app to close, and then exit."""
    precompiler.stop()
    wait_for_writers(_SAVING_SECONDS)
    if closed.wait(_RESTORING_SECONDS):
        _last_words.acquire()
        with contextlib.suppress(OSError):
            if words := parting_words():
                print(words)
            sys.stdout.flush()
    os._exit(status)
