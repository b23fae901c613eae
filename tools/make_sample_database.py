"""Make sessions/format-N.db with the product: `python tools/make_sample_database.py`.

Tests open a copy of each sample, which holds every later patui to reading it. So make the sample
once, before its format is released, and never again.
"""

import contextlib
import shutil
import tempfile
from pathlib import Path

from patui.cli.main import cli
from patui.search.registry import SEARCHERS
from patui.sessions.migrations import FORMAT_VERSION
from patui.sessions.saved_run import SavedRun
from patui.sessions.store import Store

SAMPLE = Path(__file__).resolve().parents[1] / "sessions" / f"format-{FORMAT_VERSION}.db"


def patui(line: str) -> None:
    if cli(["--db", SAMPLE.name, *line.split()], standalone_mode=False):
        raise SystemExit(f"`patui {line}` failed.")


def pause_midway(name: str) -> None:
    """Double a finished session's budget, and leave it before it searches on."""
    with Store(SAMPLE.name) as store:
        SavedRun.resume(store, name, budget=2 * store.get(name).evaluations).close()


def fill() -> None:
    for name in SEARCHERS:
        whole = "--target 80 --population 30" if name == "whole" else ""
        patui(f"run 7 5 --searcher {name} --name {name} --seed 1 --budget 20k {whole}")
        pause_midway(name)
    Path("shifts.txt").write_text("1 2 3 4 5\n2 3 4 5 1\n3 4 5 1 2\n")
    patui("import shifts.txt --name imported")
    patui("design 6 --size 30 --name designed")
    patui("run 25 3 --name unlisted")
    patui("run 6 3 --metric kendall --searcher orbit --name kendall --seed 1 --budget 20k")
    patui("study run 6,5 --searcher ea,random --repetitions 3 --budget 5k --seed 1 --name tiny")
    patui("study run 6,5 --searcher random --repetitions 2 --budget 5k --seed 1 --name grown")
    patui("study resume grown 7,5 --policy plain --repetitions 3")
    patui("run 8 6 --name ready")
    with Store(SAMPLE.name) as store:
        store.db.vacuum()


def main() -> None:
    SAMPLE.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        fill()
        shutil.copyfile(SAMPLE.name, SAMPLE)
    print(f"Made {SAMPLE.name}: {SAMPLE.stat().st_size:,} bytes.")


if __name__ == "__main__":
    main()
