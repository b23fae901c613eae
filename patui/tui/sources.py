"""Finding the code that a user names."""

import os

from patui.codes.code import Code
from patui.errors import InputError
from patui.formats.reader import read_code
from patui.sessions.store import Store
from patui.tui.widgets.paths import typed_path


def find_code(store: Store, name: str) -> tuple[Code, tuple[str, ...]]:
    """The code of the session of this name, or else of this file; and the reader's doubts."""
    if name in store:
        return store.code(name), ()
    if os.access(path := typed_path(name), os.F_OK):
        reading = read_code(path)
        return reading.code, reading.doubts
    raise InputError(f"There is no session and no file named {name!r}.")
