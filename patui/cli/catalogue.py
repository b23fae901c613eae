"""`patui catalogue`: the codes that patui's own searches have found."""

from pathlib import Path

import click

from patui.cli.common import db_option, examples, json_option, open_store, print_json, print_table
from patui.errors import InputError, PatuiError
from patui.quantities import format_size

_folder_option = click.option(
    "--folder",
    type=click.Path(path_type=Path, file_okay=False),
    metavar="DIR",
    help="A folder of entries, in place of the one in the package.",
)


@click.group(
    epilog=examples(
        ("patui catalogue list", "every entry"),
        ("patui catalogue add my-find", "keep a session's code"),
    )
)
def catalogue() -> None:
    """List patui's own best codes, or add a find."""


@catalogue.command("list")
@click.option("--commands", is_flag=True, help="Show the command that found each entry.")
@_folder_option
@json_option
def list_(commands: bool, folder: Path | None, as_json: bool) -> None:
    """List the entries beside the values known elsewhere."""
    from patui.known.bounds import bounds
    from patui.known.catalogue import entries

    if folder is not None and not folder.is_dir():
        raise InputError(f"There is no folder {folder}.")
    found = entries(folder)
    if as_json:
        print_json([entry.summary() for entry in found])
    elif not found:
        click.echo("The catalogue is empty.")
    elif commands:
        rows = [[*map(str, (entry.n, entry.d, entry.revision)), entry.command] for entry in found]
        print_table(("n", "d", "revision", "found by"), rows, numeric=("n", "d", "revision"))
    else:
        rows = []
        for entry in found:
            known = bounds(entry.instance)
            numbers = (entry.n, entry.d, entry.size, entry.order, len(entry.representatives))
            listed = [f"{known.literature:,}" if known.literature else ""]
            listed.append(known.literature_evidence or "")
            rows.append([*map(format_size, numbers), *listed, "equidistant" * entry.equidistant])
        header = ("n", "d", "size", "group order", "orbits", "listed", "evidence", "")
        print_table(header, rows, numeric=header[:6])


@catalogue.command()
@click.argument("name", metavar="SESSION")
@_folder_option
@db_option
@json_option
def add(name: str, folder: Path | None, db: Path | None, as_json: bool) -> None:
    """Verify a session's code and keep it, with the command that found it.

    The code must come from a search, and be larger than what patui already has.
    """
    from patui.known import catalogue as stored
    from patui.known.available import best_available, best_construction
    from patui.sessions.lineage import repeating_command

    with open_store(db) as store:
        session, code = store.get(name), store.code(name)
        command = repeating_command(store, session)
    instance = session.instance
    available = (best_construction if folder else best_available)(instance)
    if len(code) <= available.size:
        raise PatuiError(
            f"Not added: its {len(code):,} words are no more than the "
            f"{format_size(available.size)} that patui has ({available.origin})."
        )
    revision = session.settings.revision if session.settings else 1
    if not stored.add(code, instance, command, folder, revision):
        raise PatuiError(f"Not added: the entry for {instance} has {len(code):,} words or more.")
    entry = next(e for e in stored.entries(folder) if e.instance == instance)
    path = (folder or stored.FOLDER) / entry.file_name
    if as_json:
        print_json(entry.summary() | {"file": str(path)})
    else:
        click.echo(f"Added {entry.size:,} words at {instance} as {path}.")
