"""`patui list`, `show`, `rename`, `delete` and `backup`, which manage sessions.

A session is a named code in patui's database, together with the search that found it, if any.
"""

from pathlib import Path

import click

from patui.cli import flags
from patui.cli.common import confirm, open_store
from patui.cli.flags import examples
from patui.cli.output import print_facts, print_json, print_table, say
from patui.cli.report import detailed_facts, kept_json, local_time, symmetry_facts, with_metrics
from patui.quantities import counted, format_count, format_duration, format_size
from patui.sessions.session import Session

_SIZE_DIGITS = 18  # the list rounds a size that is longer than this


@click.command("list", epilog=examples(("patui list --json", "every session, for a script")))
@flags.db
@flags.json
def list_(as_json: bool) -> None:
    """List the sessions, newest first."""
    with open_store() as store:
        sessions = store.sessions()
    if as_json:
        print_json([session.to_json() for session in sessions])
    elif not sessions:
        say(f"There are no sessions in {store.path} yet. `patui run 8 6` makes one.")
    else:
        header = ("name", "n", "d", "searcher", "size", "status", "evals", "time", "updated")
        table = with_metrics(header, map(_row, sessions), [s.instance.metric for s in sessions], 3)
        print_table(*table, numeric={"n", "d", "size", "evals", "time"})


def _row(session: Session) -> tuple[str, ...]:
    instance = session.instance
    return (
        *(session.name, str(instance.n), "=" * instance.equidistant + str(instance.d)),
        *(
            session.method,
            format_size(session.size, _SIZE_DIGITS),
            session.status,
            format_count(session.evaluations),
        ),
        *(format_duration(session.seconds), local_time(session.updated, brief=True)),
    )


@click.command(epilog=examples(("patui show orbit-7-5", "with the group that orbit found")))
@flags.name
@flags.db
@flags.json
def show(name: str, as_json: bool) -> None:
    """Show a session's result, settings and symmetry."""
    with open_store() as store:
        session = store.get(name)
        symmetry, kept = store.symmetry(name), store.kept(name)
    if as_json:
        print_json(
            session.to_json() | kept_json(kept) | {"symmetry": symmetry and symmetry.to_json()}
        )
    else:
        print_facts(
            [*detailed_facts(session, kept), *(symmetry_facts(symmetry) if symmetry else ())]
        )


@click.command(epilog=examples(('patui rename ea-7-5 "first try"', "any one line of text")))
@flags.name
@click.argument("new")
@flags.db
def rename(name: str, new: str) -> None:
    """Give a session a new name."""
    with open_store() as store:
        store.rename(name, new)
    say(f"Renamed {name!r} to {new.strip()!r}.")


@click.command(epilog=examples(("patui delete ea-7-5 ea-7-5-2 --yes", "two, without asking")))
@flags.names
@flags.yes
@flags.db
def delete(names: tuple[str, ...], yes: bool) -> None:
    """Delete sessions, with their codes.

    On a terminal it asks first. In a script it does not.
    """
    with open_store() as store:
        sessions = {session.name: session for session in map(store.get, names)}
        for name, session in sessions.items():
            if not yes:
                question = f"Delete {name!r} and its code of {counted(session.size, 'word')}?"
                confirm(question, f"Session {name!r} was kept.")
            store.delete(name)
            say(f"Deleted {name!r}.")


@click.command(
    epilog=examples(
        ("patui backup copy.db", "every session and study, in one file"),
        ("patui list --db copy.db", "a backup is a database like any other"),
    )
)
@click.argument("file", type=flags.PATH)
@flags.force
@flags.db
@flags.json
def backup(file: Path, overwrite: bool, as_json: bool) -> None:
    """Copy the whole database to a file.

    It is safe while searches run and after a crash, when a plain copy would lose sessions. The
    file appears whole or not at all.
    """
    from patui.sessions.backup import back_up

    database, sessions, studies = back_up(flags.chosen_db(), file, overwrite)
    if as_json:
        paths = {"database": str(database), "file": str(file)}
        print_json(paths | {"sessions": sessions, "studies": studies})
    else:
        copied = f"{counted(sessions, 'session')} and {counted(studies, 'study', 'studies')}"
        say(f"Copied {copied} from {database} to {file}.")
