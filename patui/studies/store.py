"""Saving and loading the studies in one database.

A study is a grid of settings, called cells, each of which is run with many seeds. A row of the
`studies` table holds the grid. A row of `study_runs` is one finished run, and is written only once.
Unfinished runs are not saved, so resuming a study means doing the runs that have no row.
`study_histories` has how each run's code grew, and `study_codes` the largest code of each instance.
"""

import json
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import InputError
from patui.search.progress import Status
from patui.search.settings import Settings
from patui.sessions.code_table import StoredCode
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
from patui.studies.grid import Grid, Stage
from patui.studies.history import History
from patui.studies.variants import Variant, variants
from patui.studies.worker import FinishedRun

_UNREADABLE = (LookupError, TypeError, ValueError)


@dataclass(frozen=True)
class Study:
    """A study's grid and progress, without the results of its runs."""

    id: int
    name: str
    grid: Grid
    status: Status
    """Running, paused, interrupted or finished."""
    done: int
    """How many runs have finished."""
    created: datetime
    updated: datetime

    @cached_property
    def variants(self) -> list[Variant]:
        """The short name, such as "EA1 fit3", of the searcher and options in each of the cells."""
        return variants(self.grid.cells)

    @property
    def revision_note(self) -> str | None:
        """A warning to show on resuming, if a searcher has changed since the study last ran."""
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
    """The studies in a database. Use it only on the thread that opened the connection."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._locks = Locks(db.path, "study")

    def all(self) -> list[Study]:
        """Return every study, newest first."""
        return self._select("true")

    def names(self) -> list[str]:
        with reading(self._db):
            return [name for (name,) in self._db.execute("SELECT name FROM studies ORDER BY name")]

    def get(self, name: str) -> Study:
        for study in self._select("name = ?", printable(name.strip())):
            return study
        raise unknown_name("study", name, self.names(), "`patui study list` shows them.")

    def finished_runs(self, study: Study, histories: bool = False) -> dict[int, FinishedRun]:
        """Return the result of each finished run by its number, with its history if asked."""
        with reading(self._db):
            rows = self._db.execute(
                "SELECT number, seed, size, evaluations, seconds, status, revision, "
                "(SELECT gains FROM study_histories WHERE :histories AND study_id = :id "
                "AND number = study_runs.number) "
                "FROM study_runs WHERE study_id = :id AND number <= :last ORDER BY number",
                {"id": study.id, "last": len(study.grid), "histories": histories},
            )
            try:
                return {
                    number: FinishedRun(
                        int(seed),
                        int(size),
                        int(spent),
                        float(seconds),
                        Status(end),
                        int(revision),
                        _history(gains),
                    )
                    for number, seed, size, spent, seconds, end, revision, gains in rows
                }
            except _UNREADABLE as error:
                raise DamagedError(f"Study {study.name!r} is damaged ({error}).") from error

    def largest_code(self, study: Study, instance: Instance) -> tuple[int, Code] | None:
        """Return the largest code that is stored for an instance, after the number of its run."""
        with reading(self._db):
            row = self._db.execute(
                "SELECT number, size, origin, checksum, symmetry, definition, CAST(words AS BLOB) "
                "FROM study_codes WHERE study_id = ? AND n = ? AND d = ?",
                (study.id, instance.n, instance.d),
            ).fetchone()
        if row is None:
            return None
        what = f"Study {study.name!r} is damaged: the code of its run {row[0]}"
        return row[0], StoredCode(*row[1:]).code(instance.n, instance.metric, what)

    def add(self, grid: Grid, name: str | None = None, stem: str = "study") -> Study:
        """Add and return a study. Without a name, it gets an unused one that starts with `stem`."""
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
        """Return a context in which no other thread or process can run or delete this study."""
        check_writable(self._db)
        busy = f"Study {study.name!r} is running. Pause it where it runs, then try again."
        return self._locks.hold(study.id, busy)

    def extend(self, study: Study, **added: object) -> Study:
        """Add to a study's grid, as `Grid.extended` does, and return the study."""
        with self.lock(study), transaction(self._db):
            study = self.get(study.name)
            grid = study.grid.extended(**added)
            self._db.execute(
                "UPDATE studies SET repetitions = ?, cells = ?, stages = ? WHERE id = ?",
                (grid.repetitions, _stored_cells(grid.cells), _compact(grid.stages), study.id),
            )
            names = variants(grid.cells)
            if names[: len(study.variants)] != study.variants:
                self._db.conn.executemany(
                    "UPDATE study_runs SET variant = ? WHERE study_id = ? AND number = ?",
                    ((str(names[grid.cell_of(k)]), study.id, k) for k in self.finished_runs(study)),
                )
            self.settle(study)
            return self.get(study.name)

    def begin(self, study: Study) -> None:
        """Mark the study as running, with the current revisions of its searchers.

        The caller must hold the study's lock, as it must for `record` and `settle`.
        """
        cells = _stored_cells(cell.revised() for cell in study.grid.cells)
        with transaction(self._db):
            self._db.execute("UPDATE studies SET cells = ? WHERE id = ?", (cells, study.id))
            self._mark(study, Status.RUNNING)

    def record(self, study: Study, number: int, run: FinishedRun) -> None:
        """Store the result of the run with this number, and its code if that is the largest."""
        grid, place = study.grid, study.grid.cell_of(number)
        cell = (grid.cells[place].n, grid.cells[place].d, str(study.variants[place]))
        result = (run.seed, storable(run.size), run.evaluations, run.seconds, run.status)
        with transaction(self._db):
            self._db.execute(
                "INSERT INTO study_runs (study_id, number, n, d, variant, repetition, seed, "
                "size, evaluations, seconds, status, revision) "
                "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (study.id, number, *cell, grid.repetition_of(number), *result, run.revision),
            )
            if run.history:
                self._db.execute(
                    "REPLACE INTO study_histories (study_id, number, gains) VALUES (?, ?, ?)",
                    (study.id, number, _compact(run.history)),
                )
            if run.code is not None:
                self._keep_if_largest(run.code, study.id, number, *cell[:2])
            self._mark(study, Status.RUNNING)

    def _keep_if_largest(
        self, code: StoredCode, study_id: int, number: int, n: int, d: int
    ) -> None:
        """Store a code in place of a smaller one. The run with the lower number wins a tie."""
        kept = self._db.execute(
            "SELECT size, number FROM study_codes WHERE study_id = ? AND n = ? AND d = ?",
            (study_id, n, d),
        ).fetchone()
        if kept is None or (code.size, -number) > (int(kept[0]), -kept[1]):
            code.write(self._db, "study_codes", study_id=study_id, n=n, d=d, number=number)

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
        stages = tuple(Stage(*map(int, stage)) for stage in json.loads(row["stages"]))
        grid, status = Grid(cells, row["repetitions"], row["seed"], stages), Status(row["status"])
        if row["done"] >= len(grid):
            status = Status.FINISHED
        elif status is Status.RUNNING and not self._locks.held(row["id"]):
            status = Status.INTERRUPTED
        times = map(datetime.fromisoformat, (row["created"], row["updated"]))
        return Study(row["id"], row["name"], grid, status, row["done"], *times)


def _stored_cells(cells: Iterable[Settings]) -> str:
    return _compact([cell.to_json() for cell in cells])


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _history(stored: str | None) -> History:
    return tuple((int(evaluations), int(size)) for evaluations, size in json.loads(stored or "[]"))
