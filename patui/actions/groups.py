"""Finding the group that a user names for a search: in a file, in a session, or written out."""

import os
from pathlib import Path

from patui.actions.codes import find_code
from patui.errors import InputError
from patui.search.given_group import is_written_out
from patui.sessions.location import database_path
from patui.sessions.store import Store


def find_group(name: str, db: Path | None) -> object:
    """Return the group in a form that `Settings.with_group` takes. A file comes before a session.

    A session gives the group that its search was given, or else the one that its code is stored
    with.
    """
    if "\0" in name:
        raise InputError(f"There is no file and no session named {name!r}.")
    path = Path(os.path.expanduser(name))  # noqa: PTH111 (Path's can raise)
    if name == "-" or (os.access(path, os.F_OK) and not path.is_dir()):
        return path
    if os.access(database_path(db), os.F_OK):
        with Store(db) as store:
            if name.strip() in store:
                settings = store.get(name).settings
                return settings.group if settings and settings.group else store.code(name)
    return name if is_written_out(name) else find_code(name, db).code
