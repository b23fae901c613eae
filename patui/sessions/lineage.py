"""Writing the shell command that reproduces a session's code on any machine.

A search may have started from another session's code, so the command is a chain with one search for
each ancestor. A code needs such a command to enter the catalogue of codes that ships with patui.
"""

import shlex
from dataclasses import replace

from patui.errors import PatuiError
from patui.sessions.code_table import read_code
from patui.sessions.database import reading
from patui.sessions.session import Session
from patui.sessions.store import Store


def repeating_command(store: Store, session: Session) -> str:
    """Return the command that finds a session's code again.

    Raise `PatuiError` unless patui's own searches found the code, and this version can repeat them.
    """
    return _command(store, session, session.size)


def _command(store: Store, session: Session, size: int) -> str:
    """Return the command that repeats a session's search until its code has `size` words."""
    with reading(store.db):
        start = read_code(store.db, session.id, "start")
    if session.settings is None or session.kind != "search":
        raise _not_repeatable(session, "is not from a search")
    if not session.evaluations or size <= (start.size if start else 0):
        raise _not_repeatable(session, "found no word of its own")
    if session.settings.plugins:
        raise _not_repeatable(session, "needs a plug-in")
    if session.outdated or session.start_name == session.name:
        raise _not_repeatable(session, f"began under an older revision of {session.searcher}")
    # A budget of evaluations gives the same result on any machine, but a time limit does not.
    # The last word may have been found in a part of an evaluation that was not counted.
    settings = replace(session.settings, budget=session.evaluations + 1, time=None, target=size)
    command = replace(session, settings=settings).command()
    if start is None or (name := session.start_name) is None:
        return command
    if name not in store or not start.origin.startswith("session "):
        raise _not_repeatable(session, f"started from {name!r}, which no command makes")
    source = store.get(name)
    if source.settings is None and source.start_name and source.start_name in store:
        source = store.get(source.start_name)  # the copy was made when that search was resumed
    earlier = _command(store, source, start.size)
    return f"{earlier} --name {shlex.quote(name)} && {command}"


def _not_repeatable(session: Session, why: str) -> PatuiError:
    return PatuiError(
        f"Session {session.name!r} {why}. The catalogue is for results that patui can repeat."
    )
