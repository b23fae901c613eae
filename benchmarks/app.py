"""The app in a real pseudo-terminal: first paint, and key latency while it searches."""

import contextlib
import fcntl
import os
import pty
import select
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

import machine

from patui.search.settings import Settings
from patui.sessions.database import transaction
from patui.sessions.saved_run import SavedRun
from patui.sessions.store import Store

COLUMNS, ROWS = 120, 36
STARTS, PRESSES = 5, 30
TAB, DOWN, UP = "\t", "\x1b[B", "\x1b[A"
SEARCH = Settings.create(8, 6, searcher="ea", budget="1T", seed=1)
ON_ALL_CORES = Settings.create(9, 6, searcher="auto", time="1h", seed=1)


class Terminal:
    def __init__(self, folder):
        self.db = Path(folder, "app.db")
        self._ours, theirs = pty.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
        self._process = subprocess.Popen(
            [sys.executable, "-m", "patui", "--db", self.db],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            env=os.environ | {"TERM": "xterm-256color", "XDG_CONFIG_HOME": folder},
        )
        os.close(theirs)

    def until(self, text):
        """Read the screen's output until this text is drawn."""
        seen = b""
        while text.encode() not in seen:
            if not select.select([self._ours], [], [], 120)[0]:
                raise TimeoutError(f"The app never drew {text!r}.")
            seen = seen[-100:] + os.read(self._ours, 1 << 16)

    def idle(self, seconds):
        deadline = time.perf_counter() + seconds
        while (left := deadline - time.perf_counter()) > 0:
            if select.select([self._ours], [], [], left)[0]:
                os.read(self._ours, 1 << 16)

    def press(self, key, answer):
        """The seconds from a key to the text that answers it."""
        began = time.perf_counter()
        os.write(self._ours, key.encode())
        self.until(answer)
        return time.perf_counter() - began

    def close(self):
        self._process.terminate()
        with contextlib.suppress(OSError):
            self.idle(5)
        self._process.wait()
        os.close(self._ours)


def first_paint(folder):
    began = time.perf_counter()
    with contextlib.closing(Terminal(folder)) as terminal:
        terminal.until("Build a permutation code")
        return time.perf_counter() - began


def saved_searches(folder, count):
    """One real search, and copies of its row and its curve, all of one instance."""
    with Store(Path(folder, "app.db")) as store:
        with SavedRun.start(store, Settings.create(9, 7, searcher="ea", budget="100k")) as saved:
            saved.run()
        (row,) = store.db.query("SELECT * FROM sessions")
        columns = ", ".join(store.db["sessions"].columns_dict.keys() - {"id", "name"})
        with transaction(store.db):
            for number in range(2, count + 1):
                store.db.execute(
                    f"INSERT INTO sessions (name, {columns}) "
                    f"SELECT ?, {columns} FROM sessions WHERE id = ?",
                    (f"ea-9-7-{number}", row["id"]),
                )
            store.db.execute(
                "INSERT INTO history SELECT id, h.evaluations, h.seconds, current, best "
                "FROM sessions JOIN history AS h ON session_id = :first WHERE id != :first",
                {"first": row["id"]},
            )


def coming_back(folder):
    """The seconds from launch until the latest run is compared with the others."""
    began = time.perf_counter()
    with contextlib.closing(Terminal(folder)) as terminal:
        terminal.until("tie at")
        return time.perf_counter() - began


def resume_search(terminal, settings):
    with Store(terminal.db) as store:
        store.add_search(settings, "timed", None)
    terminal.until("Quit")
    terminal.press("2", "Resume")
    terminal.press("r", "running")
    terminal.idle(2)


def latencies(terminal, *moves):
    times = []
    for _ in range(PRESSES // len(moves)):
        for key, answer in moves:
            times.append(terminal.press(key, answer))
            terminal.idle(0.13)
    return f"{1000 * statistics.median(times):.0f} ms median, {1000 * max(times):.0f} ms worst"


def key_latencies(terminal):
    tabs = latencies(terminal, ("2", "filters by"), ("1", "Problem"))
    terminal.press(TAB, "orders n symbols")
    fields = latencies(terminal, (DOWN, "two words differ"), (UP, "orders n symbols"))
    return {"Moving between fields": fields, "Switching tabs": tabs}


def main():
    with tempfile.TemporaryDirectory() as folder:
        paint = statistics.median(first_paint(folder) for _ in range(STARTS))
    print(f"| At {COLUMNS}x{ROWS} | |\n|---|---|")
    print(f"| Launch to first paint, median of {STARTS} | {paint:.2f} s |")
    for count in (10, 10_000):
        with tempfile.TemporaryDirectory() as folder:
            saved_searches(folder, count)
            seconds = statistics.median(coming_back(folder) for _ in range(STARTS))
        print(f"| Launch to the chart of the latest of {count:,} sessions | {seconds:.2f} s |")
    for search in (SEARCH, ON_ALL_CORES):
        with tempfile.TemporaryDirectory() as folder, contextlib.closing(Terminal(folder)) as app:
            resume_search(app, search)
            for move, timing in key_latencies(app).items():
                print(f"| {move} while `{search.searcher}` searches | {timing} |")


if __name__ == "__main__":
    machine.describe()
    main()
