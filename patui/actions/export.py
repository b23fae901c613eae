"""Writing a code to a file, and finding the larger codes that the user may prefer."""

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from patui.actions.codes import NamedCode
from patui.errors import InputError
from patui.formats.writer import export_code
from patui.known.available import best_available
from patui.quantities import counted, format_size
from patui.sessions.journal import SIDE_FILES
from patui.sessions.location import database_path
from patui.sessions.session import Session
from patui.sessions.store import Store


class Written(NamedTuple):
    """What an export wrote, for reporting to the user."""

    what: str
    """A phrase such as "336 words", which completes a sentence that starts with "Wrote"."""
    notes: tuple[str, ...]


def export(named: NamedCode, out: Path | None, db: Path | None, **options: Any) -> Written:
    """Write a code to any file but the database `db`. The options are for `export_code`."""
    if out is not None:
        check_not_database(db, out)
    code = named.code
    if session := named.session:
        settings = session.settings.to_json() if session.settings else None
        options |= {"distance": session.instance.d, "settings": settings}
    export_code(code, out, name=named.name, **options)
    words = counted(options.get("size") or code.size, "word")
    form = code.metric.form.inverse if options.get("inverse") else code.metric.form
    notes = (f"The words are {form}.",) if code.metric.is_rank else ()
    if options.get("compact"):
        order = "Read back, the words may come in another order, and so encode data differently."
        return Written(f"{words} as a group and one word of each orbit", (*notes, order))
    if options.get("decoder"):
        return Written(f"{words} and their decoder", notes)
    listed = code.listable or options.get("size")
    return Written(words if listed else f"the definition of {words}", notes)


class Larger(NamedTuple):
    """The codes that are larger than one that is about to be exported."""

    session: Session
    own: Session | None
    """The user's best session of the same instance, if that is larger."""
    ready: int | None
    """The size of the code that patui has ready, if that is larger than either."""

    @classmethod
    def than(cls, session: Session, store: Store) -> "Larger | None":
        """Return None if there is no larger code, or if the user chose this one's size."""
        if session.has_wanted_size:
            return None
        best = store.sessions_of(session.instance, 1)[0]
        own = best if best.size > session.size else None
        ready = best_available(session.instance).size
        larger = cls(session, own, ready if ready > best.size else None)
        return larger if larger.own or larger.ready else None

    def __str__(self) -> str:
        others = []
        if self.own:
            others.append(f"your best, {self.own.name}, has {format_size(self.own.size)}")
        if self.ready:
            others.append(f"patui has {format_size(self.ready)} ready")
        return f"This code has {counted(self.session.size, 'word')}, but {' and '.join(others)}."


def check_not_database(db: Path | None, out: Path) -> None:
    """Refuse to write over the database or its side files, even if asked to overwrite."""
    if os.path.realpath(out) in (f"{database_path(db)}{side}" for side in ("", *SIDE_FILES)):
        raise InputError(f"{out} is the database. Write the code to another file.")


def file_stem(name: str) -> str:
    """Reduce the name of a session or a study to characters that are safe in a file name."""
    return re.sub(r"[^\w.-]+", "-", name).strip("-.")[:60]
