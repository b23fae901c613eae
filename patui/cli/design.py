"""`patui design`: a given number of words, as far apart as patui can make them."""

from pathlib import Path
from typing import Any

import click

from patui.cli.common import (
    db_option,
    examples,
    export_options,
    json_option,
    open_store,
    print_facts,
    print_json,
    say,
)
from patui.cli.destination import check_out


def _size_required(command: click.Command) -> click.Command:
    """Here `--size` says how many words to make, not how many of them to export."""
    for parameter in command.params:
        if isinstance(parameter, click.Option) and parameter.name == "size":
            parameter.required, parameter.help = True, "How many words."
    return command


@_size_required
@click.command(
    epilog=examples(
        ("patui design 10 --size 256 -o modem.h", "a word for each byte, as a C header"),
        ("patui design 9 --size 100 -o jigsaw.npy", "100 orders of nine tiles"),
    )
)
@click.argument("n", type=int)
@click.option("--name", help="The session's name. Default: design-N-D.")
@export_options
@db_option
@json_option
def design(
    n: int,
    size: int,
    name: str | None,
    out: Path | None,
    overwrite: bool,
    db: Path | None,
    as_json: bool,
    **style: Any,
) -> None:
    """Pick M words of length N at the largest distance.

    Says whether a larger distance is provably impossible, spreads the symbols evenly over the
    positions, and saves the code as a session.
    """
    from patui.formats.files import is_standard_output
    from patui.formats.writer import format_for
    from patui.known import design as designs
    from patui.sessions.export import export_session

    if out is None and any(value is not None and value is not False for value in style.values()):
        raise click.UsageError("--format, --base, --header and --inverse need --out FILE.")
    style["format"] = style["format"] or format_for(out)
    check_out(out, overwrite, db, as_json)
    chosen = designs.design(n, size)
    with open_store(db) as store:
        session = store.add_code(chosen.code, chosen.distance, name, kind="design")
        if out is not None:
            export_session(store, session.name, out, overwrite=overwrite, **style)
    words = f"{size:,} word{'s' * (size > 1)}"
    if out is not None and is_standard_output(out):
        say(f"Saved as session {session.name!r}. {chosen.verdict}")
        return
    if as_json:
        spread = {"fewest": chosen.fewest, "most": chosen.most}
        print_json(session.to_json() | {"optimal_distance": chosen.optimal, "spread": spread})
    else:
        print_facts(
            [
                ("Session", session.name),
                ("Code", f"{words} of length {n}, at distance {chosen.distance}"),
                ("Origin", session.origin),
                ("Distance", chosen.verdict),
                ("Spread", chosen.spread),
            ]
        )
    if out is not None:
        say(f"Wrote {words} to {out}.")
