"""`patui catalogue`: the largest codes from patui's own searches, which ship with it."""

from pathlib import Path

import click

from patui.cli import flags
from patui.cli.common import open_store
from patui.cli.flags import examples
from patui.cli.output import print_json, print_table
from patui.cli.repeats import one_value
from patui.errors import InputError
from patui.known.catalogue import FOLDER, Entry, entries
from patui.known.comparison import known_sizes
from patui.quantities import format_size
from patui.search.registry import version_that_repeats

_folder_option = one_value(
    "--folder",
    type=click.Path(path_type=Path, file_okay=False),
    metavar="DIR",
    help="A folder of entries, in place of the one in the package.",
)


@click.group(
    epilog=examples(
        ("patui catalogue list", "every entry"),
        ("patui catalogue add my-code", "keep a session's code"),
    )
)
def catalogue() -> None:
    """List patui's own best codes, or add a new one."""


@catalogue.command("list")
@click.option(
    "--commands",
    is_flag=True,
    help="Show the command that found each entry, and the version that repeats it.",
)
@one_value("--metric", type=flags.METRIC, help="List only the entries in this distance.")
@_folder_option
@flags.json
def list_(commands: bool, metric: str | None, folder: Path | None, as_json: bool) -> None:
    """List the entries, with the published sizes for comparison."""
    if folder is not None and not folder.is_dir():
        raise InputError(f"There is no folder {folder}.")
    found = [entry for entry in entries(folder) if metric in (None, entry.metric)]
    if as_json:
        print_json([entry.summary() | {"repeats_with": _version(entry)} for entry in found])
    elif not found:
        click.echo("The catalogue is empty.")
    elif commands:
        rows = [[str(entry.n), str(entry.d), _version(entry), entry.command] for entry in found]
        print_table(("n", "d", "with patui", "found by"), rows, numeric=("n", "d"))
    else:
        rows = []
        for entry in found:
            known = known_sizes(entry.instance)
            numbers = (entry.n, entry.d, entry.size, entry.order, len(entry.representatives))
            published = format_size(known.published.value, 9) if known.published else ""
            kind = "equidistant" * entry.equidistant if entry.metric.is_default else entry.metric
            rows.append([*(format_size(number, 9) for number in numbers), published, kind])
        header = ("n", "d", "size", "group", "orbits", "published", "")
        print_table(header, rows, numeric=header[:-1])


def _version(entry: Entry) -> str:
    """Return the version of patui in which the entry's command gives the same code."""
    return version_that_repeats(entry.command, entry.revision)


@catalogue.command()
@click.argument("name", metavar="SESSION")
@_folder_option
@flags.db
@flags.json
def add(name: str, folder: Path | None, as_json: bool) -> None:
    """Verify a session's code and keep it, with the command that found it.

    The code must come from a search, and be larger than what patui already has.
    """
    from patui.actions.codes import add_to_catalogue

    with open_store() as store:
        entry = add_to_catalogue(store, name, folder)
    path = (folder or FOLDER) / entry.file_name
    if as_json:
        print_json(entry.summary() | {"file": str(path)})
    else:
        click.echo(f"Added {entry.size:,} words at {entry.instance} as {path}.")
