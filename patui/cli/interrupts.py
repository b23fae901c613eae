"""Answering Ctrl-C, SIGTERM and SIGHUP promptly, whatever the command is doing.

Python runs a signal's handler only between two bytecodes of the main thread, and one call of
compiled code, or of the compiler, may take seconds. So a second thread watches for signals, which
it learns of through `signal.set_wakeup_fd`. The same thread tells the user when a wait is due to
compiling.
"""

import os
import signal
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NoReturn

from patui.actions.compiling import is_compiling, is_running
from patui.cli.output import say

INTERRUPTED = 130  # the exit status that shells use for Ctrl-C

_TICK_SECONDS = 0.1  # how often the watching thread wakes
_UNWIND_SECONDS = 0.3  # how long the main thread gets to end by itself after a signal
# A second Ctrl-C ends the process without saving, but only this long after the first signal, since
# a closing terminal and `timeout` both send their signal twice at once.
_INSIST_SECONDS = 1.0
_SHOW_CURSOR = "\x1b[?25h"

_stops: list[threading.Event] = []
_leaving = threading.RLock()


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """Within the block, a signal only sets the event, so that the command can save its work."""
    _stops.append(threading.Event())
    try:
        yield _stops[-1]
    finally:
        _stops.pop()


@contextmanager
def watched() -> Iterator[None]:
    """Within the block, a signal raises `KeyboardInterrupt`, or failing that ends the process."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    watcher = threading.Thread(target=_watch, args=[reader], name="patui-signals", daemon=True)
    with ExitStack() as undo:
        undo.enter_context(reader)
        undo.callback(watcher.join)
        undo.enter_context(writer)
        undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(writer.fileno()))
        watcher.start()
        for number in _signals():
            undo.callback(signal.signal, number, signal.signal(number, _interrupt))
        yield


def _signals() -> list[signal.Signals]:
    """Return the signals to handle. SIGHUP is left out if it is ignored, as under `nohup`."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    return numbers


def _interrupt(_number: int, _frame: object) -> None:
    """Handle a signal in the main thread. In a `stop_on_signals` block, `_watch` does that."""
    if _stops:
        return
    if is_running("numba", "llvmlite", "importlib"):
        _exit_now()  # these would swallow the exception, or turn it into another
    raise KeyboardInterrupt


def _watch(reader: socket.socket) -> None:
    """Pass signals on to `stop_on_signals` blocks, and end the process if it is slow to obey."""
    reader.settimeout(_TICK_SECONDS)
    signalled: float | None = None
    deadline = float("inf")
    announced = False
    while True:
        with suppress(TimeoutError):
            if not (received := reader.recv(1)):
                return
            if received[0] in _signals():
                now = time.monotonic()
                signalled = signalled or now
                for stop in _stops:
                    stop.set()
                if not _stops or (
                    received[0] == signal.SIGINT and now > signalled + _INSIST_SECONDS
                ):
                    deadline = min(deadline, now + _UNWIND_SECONDS)
        compiling = is_compiling()
        if time.monotonic() > deadline or (signalled and compiling):
            _exit_now()
        # A plug-in is compiled at every start, in a moment or two, so this would not be true of it.
        if compiling and not announced and not is_running("patui.search.plugins"):
            say("Compiling for this machine. Later starts will be quick.")
            announced = True


def _exit_now() -> NoReturn:
    """End the process at once. The database and exports are written so as to survive that."""
    with _leaving:  # both threads may get here, and only one should print
        say((_SHOW_CURSOR if os.isatty(2) else "") + "Interrupted. What was saved is kept.")
        os._exit(INTERRUPTED)
