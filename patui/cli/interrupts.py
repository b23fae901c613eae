"""Ctrl-C, SIGTERM and SIGHUP, answered promptly whatever the command is doing.

Python runs a signal's handler only between two steps of the main thread, and a kernel or the
compiler may take seconds over one step. So a second thread watches for signals. While it is
there, it also tells the user when the wait is due to compiling.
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

INTERRUPTED = 130

_TICK_SECONDS = 0.1
_UNWIND_SECONDS = 0.3
_INSIST_SECONDS = 1.0  # a closing terminal and `timeout` both send their signal twice at once
_SHOW_CURSOR = "\x1b[?25h"

_stops: list[threading.Event] = []
_leaving = threading.RLock()


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """Inside, a signal only sets the event, so that the command can save its work and end."""
    _stops.append(threading.Event())
    try:
        yield _stops[-1]
    finally:
        _stops.pop()


@contextmanager
def watched() -> Iterator[None]:
    """Inside, a signal raises `KeyboardInterrupt`, or ends the process if that cannot be done."""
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
    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
        numbers.append(signal.SIGHUP)
    return numbers


def _interrupt(_number: int, _frame: object) -> None:
    if _stops:
        return
    if is_running("numba", "llvmlite", "importlib"):
        _leave()  # these would swallow the exception, or turn it into another
    raise KeyboardInterrupt


def _watch(reader: socket.socket) -> None:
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
            _leave()
        if compiling and not announced:
            say("Compiling for this machine. Later starts will be quick.")
            announced = True


def _leave() -> NoReturn:
    """End at once. The database and every export are written so as to survive that."""
    with _leaving:  # both threads may get here, and one farewell will do
        say((_SHOW_CURSOR if os.isatty(2) else "") + "Interrupted. What was saved is kept.")
        os._exit(INTERRUPTED)
