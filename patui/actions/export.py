"""Writing the code of a session, or an unsaved code, to a file."""

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from patui.codes.code import Code
from patui.errors import InputError
from patui.formats.writer import export_code
from patui.known.available import best_available
from patui.quantities import counted, format_size
from patui.search.progress import Status
from patui.sessions.journal import SIDE_FILES
from patui.sessions.location import database_path
from patui.sessions.session import Session
from patui.sessions.store import Store


class Written(NamedTuple):
    """What an export wrote, for reporting to the user."""

    what: str
    """A phrase such as "336 words", which completes a sentence that starts with "Wrote"."""
    notes: tuple[str, ...]


def export(
    store: Store, name: str, out: Path | None, unsaved: Code | None = None, **options: Any
) -> Written:
    """Write the code of session `name`, or else `unsaved`. The options are for `export_code`."""
    if out is not None:
        check_not_database(store.path, out)
    code = unsaved
    if code is None:
        session, code = store.get(name), store.code(name)
        settings = session.settings.to_json() if session.settings else None
        name = session.name
        options |= {"distance": session.instance.d, "settings": settings}
    export_code(code, out, name=name, **options)
    words = counted(options.get("size") or code.size, "word")
    form = code.metric.form.inverse if options.get("inverse") else code.metric.form
    return Written(
        words if code.listable or options.get("size") else f"the definition of {words}",
        (f"The words are {form}.",) if code.metric.is_rank else (),
    )


def larger_ready(session: Session) -> str | None:
    """Return a sentence if patui has more words ready than a session, whose size was not chosen."""
    chosen = session.kind == "design" or session.status is Status.REACHED
    if chosen or (ready := best_available(session.instance).size) <= session.size:
        return None
    words = counted(session.size, "word")
    return f"This code has {words}, and patui has {format_size(ready)} ready."


def check_not_database(db: Path | None, out: Path) -> None:
    """Refuse to write over the database or its side files, even if asked to overwrite."""
    if os.path.realpath(out) in (f"{database_path(db)}{side}" for side in ("", *SIDE_FILES)):
        raise InputError(f"{out} is the database. Write the code to another file.")


def file_stem(name: str) -> str:
    """Reduce the name of a session or a study to characters that are safe in a file name."""
    return re.sub(r"[^\w.-]+", "-", name).strip("-.")[:60]
