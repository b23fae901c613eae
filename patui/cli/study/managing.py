"""`patui study list` and `study delete`, which manage the studies in a database."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from patui.cli import flags
from patui.cli.common import confirm, open_store
from patui.cli.flags import examples
from patui.cli.output import print_json, print_table, say
from patui.cli.report import local_time
from patui.cli.study.common import studies_in

if TYPE_CHECKING:
    pass


@click.command("list", epilog=examples(("patui study list --json", "every study, for a script")))
@flags.db
@flags.json
def list_(as_json: bool) -> None:
    """List the studies, newest first."""
    with open_store() as store:
        studies = studies_in(store).all()
    if as_json:
        print_json([each.to_json() for each in studies])
    elif not studies:
        say(f"There are no studies in {store.path} yet. `patui study run --quick` makes one.")
    else:
        rows = (
            (s.name, s.status, f"{s.done:,}", f"{len(s.grid):,}", local_time(s.updated, brief=True))
            for s in studies
        )
        print_table(("name", "status", "done", "runs", "updated"), rows, numeric={"done", "runs"})


@click.command(epilog=examples(("patui study delete quick --yes", "without being asked")))
@flags.names
@flags.yes
@flags.db
def delete(names: Sequence[str], yes: bool) -> None:
    """Delete studies, with their runs. Replayed sessions stay.

    On a terminal it asks first. In a script it does not.
    """
    with open_store() as store:
        studies = studies_in(store)
        for name, done in {each.name: each.done for each in map(studies.get, names)}.items():
            if not yes:
                question = f"Delete study {name!r} and its {done:,} finished runs?"
                confirm(question, f"Study {name!r} was kept.")
            studies.delete(name)
            say(f"Deleted study {name!r}.")
