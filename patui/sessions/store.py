"""Finding, adding, renaming and deleting the sessions in one database.

A session is a named code, which was searched for, imported from a file or made by `patui design`. A
search may start from another session's code. It records that session's name as its `start_name`, so
that the command that repeats it can be shown, and this module keeps those names up to date.
"""

import json
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Self

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.errors import InputError, PatuiError
from patui.known.bounds import proven_upper
from patui.metrics import find_metric
from patui.search.kept import Kept
from patui.search.progress import Point, Status
from patui.search.settings import Settings
from patui.sessions.checkpoint import read_history
from patui.sessions.code_table import copy_best_code, read_code, read_symmetry, write_code
from patui.sessions.database import (
    DamagedError,
    check_writable,
    open_database,
    reading,
    storable,
    transaction,
)
from patui.sessions.locks import Locks
from patui.sessions.names import (
    check_name,
    command_on,
    derived_name,
    free_name,
    name_stem,
    printable,
    unknown_name,
)
from patui.sessions.session import DESIGN_REVISION, Kind, Session, settings_columns, timestamp

_BOUND_NUMBERS = ("gilbert_varshamov", "sphere_packing", "deza_frankl", "lower", "upper")
_BOUND_FACTS = ("lower_source", "lower_evidence", "upper_source", "upper_evidence", "exact")
_NEWEST_FIRST = "id DESC"
_LARGEST_FIRST = "length(size) DESC, size DESC, id"  # huge sizes are stored as BLOBs of digits


class Store:
    """A connection to the sessions in a database.

    Give each thread its own store. Any number of threads and processes may share the file.
    """

    def __init__(self, path: str | Path | None = None) -> None:
        self.db = open_database(path)
        self.path = self.db.path
        self._locks = Locks(self.path, "session")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        self.db.close()

    def __contains__(self, name: object) -> bool:
        return bool(self._select("name = ?", printable(str(name))))

    def sessions(self) -> list[Session]:
        """Return every session, newest first."""
        return [self._with_live_status(session) for session in self._select("true")]

    def sessions_of(self, instance: Instance, most: int) -> list[Session]:
        """Return the `most` largest and the `most` newest sessions of an instance, best first."""
        columns = instance.to_json()
        where = " AND ".join(f"{column} = ?" for column in columns)
        found = {
            session.id: self._with_live_status(session)
            for order in (_LARGEST_FIRST, _NEWEST_FIRST)
            for session in self._select(where, *columns.values(), order=order, most=most)
        }
        return sorted(found.values(), key=lambda session: (-session.size, session.id))

    def latest(self, search: bool = False) -> Session | None:
        """Return the session with a code that was saved last or, with `search`, the last search."""
        where = "size AND searcher IS NOT NULL" if search else "size"
        found = self._select(where, order="updated DESC, id DESC", most=1)
        return self._with_live_status(found[0]) if found else None

    def names(self) -> list[str]:
        with reading(self.db):
            rows = self.db.execute("SELECT name FROM sessions ORDER BY name")
            return [str(name) for (name,) in rows]

    def get(self, name: str) -> Session:
        for session in self._select("name = ?", printable(name.strip())):
            return self._with_live_status(session)
        raise unknown_name("session", name, self.names(), "`patui list` shows them.")

    def code(self, name: str) -> Code:
        """Return the session's best code, or raise if it has none or the code is damaged."""
        session = self.get(name)
        resume = command_on(name, "resume")
        with reading(self.db):
            try:
                code = read_code(self.db, session.id, "best")
            except DamagedError as error:
                advice = f" `{resume}` saves it again from the search." if session.settings else ""
                raise DamagedError(f"Session {name!r} is damaged: {error}.{advice}") from error
        if code is None:
            raise PatuiError(f"Session {name!r} has no code yet. Search with `{resume}`.")
        return code

    def symmetry(self, name: str) -> Symmetry | None:
        """Return the best code's group and orbit representatives, without reading its words."""
        with reading(self.db):
            return read_symmetry(self.db, self.get(name).id)

    def kept(self, name: str) -> Kept | None:
        """Return how much of the code that a search was given its result holds, if it had one."""
        session = self.get(name)
        if session.settings is None or session.start_name is None:
            return None
        with reading(self.db), suppress(DamagedError):  # reading a damaged code says so elsewhere
            read = partial(read_code, self.db, session.id)
            if (given := read("given") or read("start")) and (best := read("best")):
                return Kept.of(given, best)
        return None

    def history(self, name: str) -> tuple[Point, ...]:
        with reading(self.db):
            return read_history(self.db, self.get(name).id)

    def best_sizes(self) -> dict[Instance, int]:
        """Return the size of the largest saved code of each instance.

        An equidistant code also counts for the ordinary instance with the same n and d.
        """
        with reading(self.db):
            rows = self.db.execute(
                "SELECT DISTINCT n, d, wanted, metric, size FROM sessions "
                "JOIN (SELECT false AS wanted UNION SELECT true) ON equidistant >= wanted "
                # The largest comes last, even among huge sizes that are stored as BLOBs of digits.
                "WHERE size ORDER BY length(size), size"
            )
            best = {(n, d, bool(wanted), metric): int(size) for n, d, wanted, metric, size in rows}
        return {Instance.parse(*key): size for key, size in best.items()}

    def rename(self, old: str, new: str) -> None:
        """Rename a session, also in the commands of the sessions that started from it."""
        with transaction(self.db):
            session = self.get(old)
            if new.strip() != session.name:
                new = self.unused_name(new)
                self.update(session.id, name=new)
                self._replace_start_name(session.name, new)

    def delete(self, name: str) -> None:
        """Delete a session that is not running.

        The commands of the sessions that started from it then say that it was deleted. Otherwise
        they would start from the wrong code as soon as a new session took the name.
        """
        session = self.get(name)
        with self.lock(session), transaction(self.db):
            self.db.execute("DELETE FROM sessions WHERE id = ?", [session.id])
            self._replace_start_name(session.name, f"{session.name} (deleted)")
        self._locks.forget(session.id)

    def keep_code(self, session_id: int) -> str:
        """Copy a session's best code to a new session without a search, and return its name.

        Call it before the code is replaced. The searches that started from the code refer to the
        copy from then on, and the copy's own `start_name` is the session that it came from.
        """
        with transaction(self.db):
            session = self.find(session_id)
            kind: Kind = "import" if session.settings else session.kind
            suffix = "earlier" if session.settings else "original"
            columns = session.instance.to_json() | {
                "status": Status.OPTIMAL if session.status is Status.OPTIMAL else Status.FINISHED,
                "size": storable(session.size),
                "origin": session.origin,
                "start_name": session.name,
            }
            copy = self._insert(derived_name(session.name, suffix, self), kind, columns)
            if session.design_options is not None:
                options = json.dumps(session.design_options)
                self.update(copy.id, options=options, revision=DESIGN_REVISION)
            copy_best_code(self.db, session.id, copy.id)
            self.db.execute(
                "UPDATE sessions SET start_name = ? WHERE start_name = ? AND searcher IS NOT NULL",
                (copy.name, session.name),
            )
            return copy.name

    def add_code(
        self, code: Code, d: int, name: str | None = None, kind: Kind = "import"
    ) -> Session:
        """Verify a code that no search made, and save it as a session."""
        instance = Instance(code.n, int(d), metric=code.metric)
        code.verify(d)
        status = Status.OPTIMAL if code.size >= proven_upper(instance) else Status.FINISHED
        columns = instance.to_json() | {"status": status}
        with transaction(self.db):
            session = self._insert(name, kind, columns)
            write_code(self.db, session.id, "best", code)
            return self.get(session.name)

    def add_search(self, settings: Settings, name: str | None, start_name: str | None) -> Session:
        """Add and return a search that has no checkpoint yet. `SavedRun` runs and saves it."""
        columns = {"status": Status.RUNNING, "start_name": start_name and printable(start_name)}
        with transaction(self.db):
            return self._insert(name, "search", settings_columns(settings) | columns)

    def unused_name(self, name: str) -> str:
        """Return the name as it would be stored, or raise if it is invalid or already taken."""
        name = check_name(name)
        if name in self:
            raise InputError(f"There is already a session named {name!r}. Choose another name.")
        return name

    def lock(self, session: Session) -> AbstractContextManager[None]:
        """Return a context in which no other thread or process can run or delete this session."""
        check_writable(self.db)
        busy = f"Session {session.name!r} is running. Pause it where it runs, then try again."
        return self._locks.hold(session.id, busy)

    def update(self, session_id: int, **columns: Any) -> None:
        with transaction(self.db):
            assignments = ", ".join(f"{column} = :{column}" for column in columns)
            self.db.execute(
                f"UPDATE sessions SET {assignments} WHERE id = :id", {**columns, "id": session_id}
            )

    def find(self, session_id: int) -> Session:
        """Return the session with this id as it is stored. Unlike a name, an id never changes."""
        for session in self._select("id = ?", session_id):
            return session
        raise PatuiError("The session has been deleted.")

    def _replace_start_name(self, old: str, new: str) -> None:
        self.db.execute("UPDATE sessions SET start_name = ? WHERE start_name = ?", (new, old))

    def _insert(self, name: str | None, kind: Kind, columns: dict[str, Any]) -> Session:
        """Add a session and its instance's bounds. The default name is like "tabu-7-5"."""
        if name is None:
            metric = find_metric(columns["metric"])
            stem = name_stem(columns.get("searcher", kind), columns["n"], columns["d"], metric)
            name = free_name(stem, set(self.names()))
        name, now = self.unused_name(name), timestamp()
        self._add_row("sessions", name=name, kind=kind, created=now, updated=now, **columns)
        (session,) = self._select("name = ?", name)
        known = session.bounds.to_json()
        # Bounds are stored as text, since many are past 2^63, where SQLite's integers end.
        numbers = {column: known[column] and str(known[column]) for column in _BOUND_NUMBERS}
        facts = {column: known[column] for column in _BOUND_FACTS}
        self._add_row("bounds", session_id=session.id, **numbers, **facts)
        return session

    def _add_row(self, table: str, /, **columns: Any) -> None:
        names, values = ", ".join(columns), ", ".join(f":{column}" for column in columns)
        self.db.execute(f"INSERT INTO {table} ({names}) VALUES ({values})", columns)

    def _select(
        self, where: str, *values: object, order: str = _NEWEST_FIRST, most: int = -1
    ) -> list[Session]:
        with reading(self.db):
            query = f"SELECT * FROM sessions WHERE {where} ORDER BY {order} LIMIT ?"
            rows = self.db.query(query, (*values, most))
            try:
                return [Session.from_row(row) for row in rows]
            except (KeyError, TypeError, ValueError) as error:
                raise DamagedError(f"A session in {self.path} is damaged ({error}).") from error

    def _with_live_status(self, session: Session) -> Session:
        """Return the session, marked as interrupted if it says "running" but its lock is free."""
        if session.status != Status.RUNNING or self._locks.held(session.id):
            return session
        # It may have ended normally since its row was read.
        (latest,) = self._select("id = ?", session.id) or [session]
        if latest.status == Status.RUNNING:
            return replace(latest, status=Status.INTERRUPTED)
        return latest
