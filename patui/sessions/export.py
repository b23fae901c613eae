"""Writing a session's best code to a file."""

import os
from pathlib import Path
from typing import Any

from patui.errors import InputError
from patui.formats.writer import export_code
from patui.sessions.journal import SIDE_FILES
from patui.sessions.store import Store


def export_session(store: Store, name: str, out: Path | None, **options: Any) -> None:
    """Write to `out`, or to standard output for None. The options are those of `export_code`."""
    session = store.get(name)
    if out is not None:
        check_not_database(store, out)
    settings = session.settings.to_json() if session.settings else None
    export_code(
        store.code(name),
        out,
        name=session.name,
        distance=session.instance.d,
        settings=settings,
        **options,
    )


def check_not_database(store: Store, out: Path) -> None:
    """No option may let a code replace the sessions."""
    if os.path.realpath(out) in (f"{store.path}{side}" for side in ("", *SIDE_FILES)):
        raise InputError(f"{out} is the database. Write the code to another file.")
