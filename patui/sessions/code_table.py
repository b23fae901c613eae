"""Reading and writing the `codes` table: each session's best code, and the code it started from.

A code is stored as its words, with one byte for each symbol. One that is too large to hold as an
array is stored as its definition, a rule in JSON from which any word can be made. A checksum
detects damage to either.

Until a search gains a word, its best code is the one that it started from. The words are then
stored once, in the row of the best code, and the other row's `same_as` says so.
"""

import hashlib
import json
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from patui.codes.code import Code
from patui.codes.symmetry import Symmetry
from patui.known.definitions import read_definition
from patui.metrics import Metric
from patui.sessions.database import DamagedError, Database, storable
from patui.sessions.names import printable

Role = Literal["best", "start", "given"]
"""A code is "given" if the user chose it to start from, and the searcher chose another "start"."""


class StoredCode(NamedTuple):
    """A code as the columns of a table. `study_codes` has the same ones as `codes`."""

    size: int
    origin: str
    checksum: str
    symmetry: str | None
    definition: str | None
    words: bytes | memoryview

    @classmethod
    def of(cls, code: Code) -> Self:
        """Return the columns for a code. They share its words, which are not copied."""
        words = code.words.reshape(-1).data if code.listable else b""
        definition = None if code.listable else _compact(code.codebook.definition())
        symmetry = _compact(code.symmetry.to_json()) if code.symmetry else None
        checksum = _checksum(words, symmetry, definition)
        return cls(code.size, printable(code.origin), checksum, symmetry, definition, words)

    def write(self, db: Database, table: str, **others: Any) -> None:
        """Add or replace a row that has these columns and `others`, in the caller's transaction."""
        row = self._asdict() | others | {"size": storable(self.size), "words": len(self.words)}
        values = ", ".join("zeroblob(:words)" if name == "words" else f":{name}" for name in row)
        rowid = db.execute(
            f"REPLACE INTO {table} ({', '.join(row)}) VALUES ({values})", row
        ).lastrowid
        assert rowid is not None  # the statement has inserted it
        # As a parameter of the statement, a large code would be copied twice in memory.
        with db.conn.blobopen(table, "words", rowid) as blob:
            blob.write(self.words)

    def code(self, n: int, metric: Metric | str, what: str) -> Code:
        """Return the code, or raise a `DamagedError` that calls it `what`."""
        words = self.words or b""
        if len(words) % n or _checksum(words, self.symmetry, self.definition) != self.checksum:
            raise DamagedError(f"{what} fails its checksum")
        if self.definition:
            return Code(read_definition(json.loads(self.definition)), self.origin, metric=metric)
        rows = np.frombuffer(words, np.uint8).reshape(-1, n)
        return Code(rows, self.origin, _symmetry(self.symmetry), metric=metric)


def write_code(db: Database, session_id: int, role: Role, code: Code) -> None:
    """Store a code that the caller has verified, within the caller's transaction."""
    stored = StoredCode.of(code)
    if role == "best":
        _share_with_new_best(db, session_id, stored.checksum)
        db.execute(
            "UPDATE sessions SET size = ?, origin = ? WHERE id = ?",
            (storable(stored.size), stored.origin, session_id),
        )
    shared = role != "best" and code.listable and _best_checksum(db, session_id) == stored.checksum
    row = stored._replace(words=b"") if shared else stored
    row.write(db, "codes", session_id=session_id, role=role, same_as="best" if shared else None)


def _best_checksum(db: Database, session_id: int) -> str | None:
    row = db.execute(
        "SELECT checksum FROM codes WHERE session_id = ? AND role = 'best'", [session_id]
    ).fetchone()
    return row[0] if row else None


def _share_with_new_best(db: Database, session_id: int, checksum: str) -> None:
    """Prepare a session's other codes for the best one to become the code with this checksum.

    One that shares the old best code's words gets a copy, and one that equals the new gives its own
    up. That comes before the new words are written, so that they take the room which it frees.
    """
    others = "session_id = :id AND role != 'best'"
    values = {"id": session_id, "checksum": checksum}
    db.execute(
        "UPDATE codes SET same_as = NULL, "
        "words = coalesce((SELECT words FROM codes WHERE session_id = :id AND role = 'best'), x'') "
        f"WHERE {others} AND checksum != :checksum AND NOT length(words) AND same_as IS NOT NULL",
        values,
    )
    db.execute(
        "UPDATE codes SET same_as = 'best', words = x'' "
        f"WHERE {others} AND checksum = :checksum AND length(words)",
        values,
    )


def copy_best_code(db: Database, source_id: int, copy_id: int) -> None:
    """Give one session the best code of another, byte for byte."""
    columns = "role, size, origin, checksum, symmetry, definition, words"
    db.execute(
        f"INSERT INTO codes (session_id, {columns}) "
        f"SELECT ?, {columns} FROM codes WHERE session_id = ? AND role = 'best'",
        (copy_id, source_id),
    )


def read_code(db: Database, session_id: int, role: Role) -> Code | None:
    """Return a session's code, or None if it has none. Raise `DamagedError` if it is damaged."""
    row = db.execute(
        "SELECT n, metric, own.size, own.origin, own.checksum, own.symmetry, own.definition, "
        "CAST(holder.words AS BLOB) FROM sessions JOIN codes AS own ON own.session_id = id "
        "LEFT JOIN codes AS holder ON holder.session_id = id "
        "AND holder.role = coalesce(own.same_as, own.role) WHERE id = ? AND own.role = ?",
        (session_id, role),
    ).fetchone()
    if row is None:
        return None
    n, metric, *columns = row
    return StoredCode(*columns).code(n, metric, f"its {role} code")


def read_symmetry(db: Database, session_id: int) -> Symmetry | None:
    """Return the symmetry group of a session's best code, if it has one, without its words."""
    row = db.execute(
        "SELECT symmetry FROM codes WHERE session_id = ? AND role = 'best'", [session_id]
    ).fetchone()
    return _symmetry(row[0]) if row else None


def _symmetry(stored: str | None) -> Symmetry | None:
    try:
        return Symmetry.from_json(json.loads(stored)) if stored else None
    except (LookupError, OverflowError, TypeError, ValueError) as error:
        raise DamagedError(f"The symmetry saved with the code is damaged ({error}).") from error


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _checksum(words: bytes | memoryview, *texts: str | None) -> str:
    digest = hashlib.sha256(words)
    digest.update("".join(str(text or "") for text in texts).encode())
    return digest.hexdigest()
