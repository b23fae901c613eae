"""Steps that several commands share: opening the database, reading a code and writing one.

The modules behind them are imported on first use, so that `--help` stays quick.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli.flags import chosen_db
from patui.cli.output import say
from patui.errors import PatuiError
from patui.formats.files import check_writable, is_standard_output
from patui.sessions.location import location_note

if TYPE_CHECKING:
    from patui.actions.codes import NamedCode
    from patui.codes.code import Code
    from patui.sessions.store import Store


def open_store() -> "Store":
    """Open the database of sessions, and print any warning about where it is kept."""
    from patui.sessions.store import Store

    store = Store(chosen_db())
    if note := location_note(store.path):
        say(note)
    return store


def open_named(name: str, **options: Any) -> "NamedCode":
    """Return the code that an argument names, and print any notes from reading it.

    Every command that takes a code finds it here. The options are those of `find_code`.
    """
    from patui.actions.codes import find_code

    found = find_code(name, chosen_db(), stdin=True, **options)
    say(*found.notes)
    return found


def open_code(name: str, metric: str | None = None) -> "Code":
    return open_named(name, metric=metric).code


def takes_stdout(out: Path | None) -> bool:
    """Whether `--out` names standard output, so that no report may be printed there."""
    return out is not None and is_standard_output(out)


def check_out(out: Path | None, overwrite: bool, as_json: bool) -> None:
    """Raise an error if `--out` cannot be written, so that a command fails before its work."""
    from patui.actions.export import check_not_database

    if as_json and takes_stdout(out):
        raise click.UsageError("--json and --out - would both write to standard output.")
    if out is not None:
        check_not_database(chosen_db(), out)
        check_writable(out, overwrite)


def write_code(store: "Store", name: str, out: Path | None, **options: Any) -> None:
    """Export the code of the session `name`."""
    from patui.actions.codes import NamedCode

    write_named(NamedCode.of_session(store, name), out, **options)


def write_named(named: "NamedCode", out: Path | None, **options: Any) -> None:
    """Export a code, and tell the user what was written."""
    from patui.actions.export import export

    written = export(named, out, chosen_db(), **options)
    if out is not None and not takes_stdout(out):
        say(f"Wrote {written.what} to {out}.")
    say(*written.notes)


def confirm(question: str, refusal: str) -> None:
    """On a terminal, raise `PatuiError(refusal)` unless the user agrees. A script is not asked."""
    if os.isatty(0) and os.isatty(2) and not click.confirm(question, err=True):
        raise PatuiError(refusal)
