"""The `codes` table: a session's best code, and the code it started from."""

import hashlib
import json
from typing import Literal

import numpy as np

from patui.codes.code import Code
from patui.codes.symmetry import Symmetry
from patui.sessions.database import DamagedError, Database
from patui.sessions.names import printable

Role = Literal["best", "start"]


def write_code(db: Database, session_id: int, role: Role, code: Code) -> None:
    """Store a code that the caller has verified."""
    words, origin = code.words.tobytes(), printable(code.origin)
    symmetry = json.dumps(code.symmetry.to_json(), separators=(",", ":")) if code.symmetry else None
    db.execute(
        "REPLACE INTO codes (session_id, role, size, origin, checksum, symmetry, words) "
        "VALUES (?, ?, ?, ?, ?, ?, ?)",
        (session_id, role, len(code), origin, _checksum(words, symmetry), symmetry, words),
    )
    if role == "best":
        db.execute(
            "UPDATE sessions SET size = ?, origin = ? WHERE id = ?", (len(code), origin, session_id)
        )


def read_code(db: Database, session_id: int, role: Role) -> Code | None:
    row = db.execute(
        "SELECT n, metric, codes.origin, checksum, symmetry, CAST(words AS BLOB) "
        "FROM codes JOIN sessions ON id = session_id WHERE id = ? AND role = ?",
        (session_id, role),
    ).fetchone()
    if row is None:
        return None
    n, metric, origin, checksum, symmetry, words = row
    if not words or len(words) % n or _checksum(words, symmetry) != checksum:
        raise DamagedError(f"its {role} code fails its checksum")
    rows = np.frombuffer(words, np.uint8).reshape(-1, n)
    return Code(rows, origin, _symmetry(symmetry), metric=metric)


def read_symmetry(db: Database, session_id: int) -> Symmetry | None:
    row = db.execute(
        "SELECT symmetry FROM codes WHERE session_id = ? AND role = 'best'", [session_id]
    ).fetchone()
    return _symmetry(row[0]) if row else None


def _symmetry(stored: str | None) -> Symmetry | None:
    try:
        return Symmetry.from_json(json.loads(stored)) if stored else None
    except (LookupError, OverflowError, TypeError, ValueError) as error:
        raise DamagedError(f"The symmetry saved with the code is damaged ({error}).") from error


def _checksum(words: bytes, symmetry: str | None) -> str:
    digest = hashlib.sha256(words)
    digest.update(str(symmetry or "").encode())
    return digest.hexdigest()
