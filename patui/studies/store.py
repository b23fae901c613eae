"""The studies in one database. A row of `study_runs` is a finished run, written only once."""

import json
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import astuple, dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from patui.errors import InputError
from patui.search.progress import Status
from patui.search.settings import Settings
from patui.sessions.database import (
    DamagedError,
    Database,
    check_writable,
    reading,
    storable,
    transaction,
)
from patui.sessions.locks import Locks
from patui.sessions.names import check_name, free_name, printable, unknown_name
from patui.sessions.session import timestamp
from patui.studies.grid import Grid, Variant, variants
from patui.studies.worker import FinishedRun

_UNREADABLE = (LookupError, TypeError, ValueError)


@dataclass(frozen=True)
class Study:
    id: int
    name: str
    grid: Grid
    status: Status
    """Running, paused, interrupted or finished."""
    done: int
    """Runs finished so far."""
    created: datetime
    updated: datetime

    @cached_property
    def variants(self) -> list[Variant]:
        """The name of each cell of the grid."""
        return variants(self.grid)

    @property
    def revision_note(self) -> str | None:
        """What to say before it goes on, if a searcher has changed since its last run."""
        changed = sorted({cell.searcher for cell in self.grid.cells if cell != cell.revised()})
        if not changed or not self.done:
            return None
        return (
            f"{' and '.join(changed)} improved since this study last ran, so its earlier runs "
            "and its later ones differ. The CSV gives each run's revision."
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "status": self.status.value,
            "metric": self.grid.metric,
            "seed": self.grid.seed,
            "repetitions": self.grid.repetitions,
            "runs": len(self.grid),
            "done": self.done,
            "created": self.created.isoformat(),
            "updated": self.updated.isoformat(),
        }


class Studies:
    """Like its connection, it belongs to one thread."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._locks = Locks(db.path, "study")

    def all(self) -> list[Study]:
        """Every study, newest first."""
        return self._select("true")

    def names(self) -> list[str]:
        with reading(self._db):
            return [name for (name,) in self._db.execute("SELECT name FROM studies ORDER BY name")]

    def get(self, name: str) -> Study:
        for study in self._select("name = ?", printable(name.strip())):
            return study
        raise unknown_name("study", name, self.names(), "`patui study list` shows them.")

    def finished_runs(self, study: Study) -> dict[int, FinishedRun]:
        """By number."""
        with reading(self._db):
            rows = self._db.execute(
                "SELECT number, seed, size, evaluations, seconds, status, revision "
                "FROM study_runs WHERE study_id = ? AND number <= ? ORDER BY number",
                (study.id, len(study.grid)),
            )
            try:
                return {
                    number: FinishedRun(
                        int(seed), int(size), int(spent), float(seconds), Status(end), int(revision)
                    )
                    for number, seed, size, spent, seconds, end, revision in rows
                }
            except _UNREADABLE as error:
                raise DamagedError(f"Study {study.name!r} is damaged ({error}).") from error

    def add(self, grid: Grid, name: str | None = None, stem: str = "study") -> Study:
        """A study with no run yet. Without a name it takes a free one that starts with `stem`."""
        cells = _stored_cells(grid.cells)
        with transaction(self._db):
            taken, now = self.names(), timestamp()
            name = free_name(stem, taken) if name is None else check_name(name)
            if name in taken:
                raise InputError(
                    f"There is already a study named {name!r}. Resume it, or choose another name."
                )
            self._db.execute(
                "INSERT INTO studies (name, status, seed, repetitions, created, updated, cells) "
                "VALUES (?, ?, ?, ?, ?, ?, ?)",
                (name, Status.PAUSED, grid.seed, grid.repetitions, now, now, cells),
            )
            return self.get(name)

    def delete(self, name: str) -> None:
        study = self.get(name)
        with self.lock(study), transaction(self._db):
            self._db.execute("DELETE FROM studies WHERE id = ?", [study.id])
        self._locks.forget(study.id)

    def lock(self, study: Study) -> AbstractContextManager[None]:
        """Keep every other thread and process from running or deleting this study."""
        check_writable(self._db)
        busy = f"Study {study.name!r} is running. Pause it where it runs, then try again."
        return self._locks.hold(study.id, busy)

    def extend(self, study: Study, repetitions: object) -> Study:
        """The study with more runs of each setting, or as it is for None."""
        if repetitions is None:
            return study
        with self.lock(study), transaction(self._db):
            grid = self.get(study.name).grid.with_repetitions(repetitions)
            self._db.execute(
                "UPDATE studies SET repetitions = ? WHERE id = ?", (grid.repetitions, study.id)
            )
            self.settle(study)
            return self.get(study.name)

    def begin(self, study: Study) -> None:
        """Mark the study as running. This, `record` and `settle` are for the lock's holder."""
        cells = _stored_cells(cell.revised() for cell in study.grid.cells)
        with transaction(self._db):
            self._db.execute("UPDATE studies SET cells = ? WHERE id = ?", (cells, study.id))
            self._mark(study, Status.RUNNING)

    def record(self, study: Study, number: int, run: FinishedRun) -> None:
        grid, place = study.grid, study.grid.cell_of(number)
        cell = (grid.cells[place].n, grid.cells[place].d, str(study.variants[place]))
        with transaction(self._db):
            self._db.execute(
                "INSERT INTO study_runs (study_id, number, n, d, variant, repetition, seed, "
                "size, evaluations, seconds, status, revision) "
                "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (study.id, number, *cell, grid.repetition_of(number), *map(storable, astuple(run))),
            )
            self._mark(study, Status.RUNNING)

    def settle(self, study: Study) -> None:
        """Mark the study as finished, or as paused if runs are missing."""
        now = self.get(study.name)
        self._mark(study, Status.PAUSED if now.done < len(now.grid) else Status.FINISHED)

    def _mark(self, study: Study, status: Status) -> None:
        with transaction(self._db):
            self._db.execute(
                "UPDATE studies SET status = ?, updated = ? WHERE id = ?",
                (status, timestamp(), study.id),
            )

    def _select(self, where: str, *values: object) -> list[Study]:
        with reading(self._db):
            rows = self._db.query(
                "SELECT *, (SELECT count(*) FROM study_runs WHERE study_id = id) AS done "
                f"FROM studies WHERE {where} ORDER BY id DESC",
                values,
            )
            try:
                return [self._from_row(row) for row in rows]
            except _UNREADABLE as error:
                raise DamagedError(f"A study in {self._db.path} is damaged ({error}).") from error

    def _from_row(self, row: Mapping[str, Any]) -> Study:
        cells = tuple(map(Settings.from_json, json.loads(row["cells"])))
        grid, status = Grid(cells, row["repetitions"], row["seed"]), Status(row["status"])
        if row["done"] >= len(grid):
            status = Status.FINISHED
        elif status is Status.RUNNING and not self._locks.held(row["id"]):
            status = Status.INTERRUPTED
        times = map(datetime.fromisoformat, (row["created"], row["updated"]))
        return Study(row["id"], row["name"], grid, status, row["done"], *times)


def _stored_cells(cells: Iterable[Settings]) -> str:
    return json.dumps([cell.to_json() for cell in cells], separators=(",", ":"))
