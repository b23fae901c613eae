"""`patui backup`."""

from pathlib import Path

import click

from patui.cli.common import db_option, examples, force_option, json_option
from patui.cli.output import print_json, say


@click.command(
    epilog=examples(
        ("patui backup copy.db", "every session and study, in one file"),
        ("patui list --db copy.db", "a backup is a database like any other"),
    )
)
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@force_option
@db_option
@json_option
def backup(file: Path, overwrite: bool, db: Path | None, as_json: bool) -> None:
    """Copy the whole database to a file.

    It is safe while searches run and after a crash, when a plain copy would lose sessions. The
    file appears whole or not at all.
    """
    from patui.sessions.backup import back_up

    database, sessions, studies = back_up(db, file, overwrite)
    if as_json:
        paths = {"database": str(database), "file": str(file)}
        print_json(paths | {"sessions": sessions, "studies": studies})
    else:
        say(
            f"Copied {sessions:,} {'session' if sessions == 1 else 'sessions'} and "
            f"{studies:,} {'study' if studies == 1 else 'studies'} from {database} to {file}."
        )
