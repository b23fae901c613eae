"""Compiling ahead of the first search, and saying so instead of seeming to hang."""

import contextlib
import functools
import os
import subprocess
import sys
from pathlib import Path

_SCRIPT = "import sys; from patui.search.runner import compile_ahead; compile_ahead(sys.argv[1])"

_underway: list[object] = []


class Precompiler:
    """Fills the compile cache from another process, so that keys never wait for the compiler."""

    def __init__(self) -> None:
        self.enabled = False
        self._searcher = ""
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def busy(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def prepare(self, searcher: str) -> None:
        """Turn to this searcher. What was compiled of the last one stays in the cache."""
        if not self.enabled or searcher == self._searcher:
            return
        self.stop()
        self._searcher = searcher
        paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]
        with contextlib.suppress(OSError):  # the search then compiles for itself
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _SCRIPT, searcher],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
            )

    def is_preparing(self, searcher: str) -> bool:
        return self.busy and searcher == self._searcher

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()


precompiler = Precompiler()


def is_compiling() -> bool:
    return bool(_underway)


@functools.cache
def watch_compiler() -> None:
    """Start listening. This imports numba, so call it in the background."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, started: object) -> None:
            _underway.append(started)

        def on_end(self, ended: object) -> None:
            del _underway[-1:]

    event.register("numba:compile", Listener())
