"""Finding Hamming isometries with BLISS, the graph canoniser in the optional library igraph.

A call of BLISS holds the interpreter's lock, and may take minutes. So it runs in a child process
(`graph.py`), which is killed if the work is abandoned. A child that has answered quickly is kept
for the next question, since starting one takes far longer than a small code does.
"""

import atexit
import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import numpy as np
import psutil

from patui.algebra.groups import StabiliserChain
from patui.arrays import Integers, Isometries, Words
from patui.deadline import UndecidedError
from patui.extras import check_installed
from patui.pulse import pulse
from patui.quantities import format_bytes

_PULSE_SECONDS = 0.05  # between two pulses while the child works
_KEEP_SECONDS = 2.0  # a child that took longer may hold much memory, and is cheap to replace
_BYTES_PER_SYMBOL = 180  # the child's peak memory for each edge, as measured at (12,6)
_MAX_CHAIN_LENGTH = 16  # up to this n, a stabiliser chain gives any group's order in a moment


def group(words: Words) -> tuple[Isometries, int]:
    """Return generators of the automorphism group of these distinct words, and its order."""
    n = words.shape[1]
    generators = np.array(_ask("generators", words), np.int16).reshape(-1, 2 * n)
    if n <= _MAX_CHAIN_LENGTH:  # igraph would run the whole search again to count
        return generators, StabiliserChain(2 * n, generators).order
    return generators, _ask("order", words)


def isometry(first: Words, second: Words) -> Integers | None:
    """Return an isometry from one array of distinct words onto another of its shape, or None."""
    images = _ask("isometry", first, second)
    return None if images is None else np.array(images)


class _Child:
    """A process that runs `graph.py`, and answers one question at a time."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.graph"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
            start_new_session=True,  # so that Ctrl-C reaches only the parent, which decides
        )
        atexit.register(self._process.kill)

    @property
    def alive(self) -> bool:
        """Whether it can be asked. After a fork it cannot, since it is not this process's child."""
        return self._process.poll() is None

    def ask(self, task: str, codes: tuple[Words, ...]) -> Any:
        """Return the answer, with pulses during the wait."""
        questions, answers = self._process.stdin, self._process.stdout
        assert questions and answers
        heard: list[Any] = []
        remarks = [b"its process was ended, perhaps for want of memory"]

        def converse() -> None:
            question = json.dumps({"task": task, "shapes": [words.shape for words in codes]})
            with suppress(OSError, ValueError):  # the child has ended, and may have said why
                questions.writelines([f"{question}\n".encode(), *(c.tobytes() for c in codes)])
                questions.flush()
            with suppress(OSError, ValueError):
                while not heard and (line := answers.readline()):
                    try:
                        heard.append(json.loads(line))
                    except ValueError:
                        remarks.append(line)

        thread = threading.Thread(target=converse, name="patui-bliss", daemon=True)
        thread.start()
        while thread.is_alive():
            pulse()
            thread.join(_PULSE_SECONDS)
        if not heard:
            raise UndecidedError(f"igraph failed: {remarks[-1].decode(errors='replace').strip()}.")
        return heard[0]

    def end(self) -> None:
        atexit.unregister(self._process.kill)
        with suppress(OSError), self._process:
            self._process.kill()


_idle: list[_Child] = []


def _ask(task: str, *codes: Words) -> Any:
    check_installed("igraph", "Automorphisms and equivalence in the Hamming distance")
    needed = _BYTES_PER_SYMBOL * sum(words.size for words in codes)
    if needed > psutil.virtual_memory().available:
        raise UndecidedError(f"igraph would need about {format_bytes(needed)} of free memory.")
    child, started, keep = _take_child(), time.monotonic(), False
    try:
        answer = child.ask(task, codes)
        keep = time.monotonic() - started < _KEEP_SECONDS
        return answer
    finally:
        if keep:
            _idle.append(child)
        else:
            child.end()


def _take_child() -> _Child:
    with suppress(IndexError):
        while not (child := _idle.pop()).alive:
            child.end()
        return child
    return _Child()
