"""Reading and writing the `codes` table: each session's best code, and the code it started from.

A code is stored as its words, with one byte for each symbol. One that is too large to hold as an
array is stored as its definition, a rule in JSON from which any word can be made. A checksum
detects damage to either.
"""

import hashlib
import json
from typing import Literal

import numpy as np

from patui.codes.code import Code
from patui.codes.symmetry import Symmetry
from patui.known.definitions import read_definition
from patui.sessions.database import DamagedError, Database, storable
from patui.sessions.names import printable

Role = Literal["best", "start", "given"]
"""A code is "given" if the user chose it to start from, and the searcher chose another "start"."""


def write_code(db: Database, session_id: int, role: Role, code: Code) -> None:
    """Store a code that the caller has verified, within the caller's transaction."""
    words = code.words.reshape(-1).data if code.listable else memoryview(b"")
    definition = None if code.listable else _compact(code.codebook.definition())
    symmetry = _compact(code.symmetry.to_json()) if code.symmetry else None
    size, origin = storable(code.size), printable(code.origin)
    checksum = _checksum(words, symmetry, definition)
    row = db.execute(
        "REPLACE INTO codes (session_id, role, size, origin, checksum, symmetry, definition, words)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, zeroblob(?))",
        (session_id, role, size, origin, checksum, symmetry, definition, len(words)),
    ).lastrowid
    assert row is not None  # the statement has inserted it
    # As a parameter of the statement, a large code would be copied twice in memory.
    with db.conn.blobopen("codes", "words", row) as blob:
        blob.write(words)
    if role == "best":
        db.execute(
            "UPDATE sessions SET size = ?, origin = ? WHERE id = ?", (size, origin, session_id)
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
        "SELECT n, metric, codes.origin, checksum, symmetry, definition, CAST(words AS BLOB) "
        "FROM codes JOIN sessions ON id = session_id WHERE id = ? AND role = ?",
        (session_id, role),
    ).fetchone()
    if row is None:
        return None
    n, metric, origin, checksum, symmetry, definition, words = row
    words = words or b""
    if len(words) % n or _checksum(words, symmetry, definition) != checksum:
        raise DamagedError(f"its {role} code fails its checksum")
    if definition:
        return Code(read_definition(json.loads(definition)), origin, metric=metric)
    rows = np.frombuffer(words, np.uint8).reshape(-1, n)
    return Code(rows, origin, _symmetry(symmetry), metric=metric)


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
