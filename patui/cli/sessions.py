"""`patui list`, `show`, `rename`, `delete` and `export`."""

import os
from pathlib import Path
from typing import Any

import click

from patui.cli.common import (
    complete_session,
    db_option,
    examples,
    export_options,
    json_option,
    open_store,
)
from patui.cli.output import print_facts, print_json, print_table, say
from patui.cli.report import detailed_facts, local_time, symmetry_facts
from patui.errors import PatuiError
from patui.formats.files import is_standard_output
from patui.quantities import format_count, format_duration

_name_argument = click.argument("name", shell_complete=complete_session)


@click.command("list", epilog=examples(("patui list --json", "every session, for a script")))
@db_option
@json_option
def list_(db: Path | None, as_json: bool) -> None:
    """List the sessions, newest first."""
    with open_store(db) as store:
        sessions = store.sessions()
    if as_json:
        print_json([session.to_json() for session in sessions])
    elif not sessions:
        say(f"There are no sessions in {store.path} yet. `patui run 8 6` makes one.")
    else:
        print_table(
            ("name", "n", "d", "searcher", "size", "status", "evals", "time", "updated"),
            (
                (
                    *(
                        s.name,
                        str(s.instance.n),
                        f"={s.instance.d}" if s.instance.equidistant else str(s.instance.d),
                        s.searcher,
                    ),
                    *(f"{s.size:,}", s.status, format_count(s.evaluations)),
                    *(format_duration(s.seconds), local_time(s.updated, brief=True)),
                )
                for s in sessions
            ),
            numeric={"n", "d", "size", "evals", "time"},
        )


@click.command(epilog=examples(("patui show orbit-7-5", "with the group that orbit found")))
@_name_argument
@db_option
@json_option
def show(name: str, db: Path | None, as_json: bool) -> None:
    """Show a session's result, settings and symmetry."""
    with open_store(db) as store:
        session = store.get(name)
        symmetry = store.symmetry(name)
    if as_json:
        print_json(session.to_json() | {"symmetry": symmetry and symmetry.to_json()})
    else:
        print_facts([*detailed_facts(session), *(symmetry_facts(symmetry) if symmetry else ())])


@click.command(epilog=examples(('patui rename ea-7-5 "first try"', "any one line of text")))
@_name_argument
@click.argument("new")
@db_option
def rename(name: str, new: str, db: Path | None) -> None:
    """Give a session a new name."""
    with open_store(db) as store:
        store.rename(name, new)
    say(f"Renamed {name!r} to {new.strip()!r}.")


@click.command(epilog=examples(("patui delete ea-7-5 ea-7-5-2 --yes", "two at once, unasked")))
@click.argument(
    "names", metavar="NAME...", nargs=-1, required=True, shell_complete=complete_session
)
@click.option("--yes", "-y", is_flag=True, help="Do not ask.")
@db_option
def delete(names: tuple[str, ...], yes: bool, db: Path | None) -> None:
    """Delete sessions, with their codes.

    On a terminal it asks first. In a script it does not.
    """
    with open_store(db) as store:
        sessions = {session.name: session for session in map(store.get, names)}
        for name, session in sessions.items():
            question = f"Delete {name!r} and its code of {session.size:,} words?"
            if not yes and os.isatty(0) and os.isatty(2) and not click.confirm(question, err=True):
                raise PatuiError(f"Session {name!r} was kept.")
            store.delete(name)
            say(f"Deleted {name!r}.")


@click.command(
    epilog=examples(
        ("patui export ea-7-5 -o code.csv", "for a spreadsheet or NumPy"),
        ("patui export auto-8-6 --size 256 -o code.h", "a table for firmware"),
        ("patui export auto-8-6 --format text --base 1", "to standard output"),
    )
)
@_name_argument
@export_options
@db_option
def export(name: str, out: Path | None, db: Path | None, **options: Any) -> None:
    """Write a session's best code to a file.

    The code is verified first. The file appears whole or not at all, and one that is there
    already is replaced only with --force. Without --out, the code goes to standard output.
    """
    from patui.sessions.export import export_session

    with open_store(db) as store:
        export_session(store, name, out, **options)
        if out is not None and not is_standard_output(out):
            say(f"Wrote {options['size'] or store.get(name).size:,} words to {out}.")
