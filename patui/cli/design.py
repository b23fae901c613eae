"""`patui design`: a code of a given size, with its words as far apart as patui can make them."""

from pathlib import Path
from typing import Any

import click

from patui.cli import flags
from patui.cli.common import check_out, open_store, takes_stdout, write_code
from patui.cli.flags import examples
from patui.cli.interrupts import INTERRUPTED, stop_on_signals
from patui.cli.output import print_facts, print_json, progress_bar, say
from patui.cli.repeats import one_value
from patui.formats.writer import format_for
from patui.quantities import counted
from patui.search.design.request import Request, Watcher, parse_budget
from patui.search.options import SEED, TIME
from patui.sessions.names import check_name


@click.command(
    epilog=examples(
        ("patui design 10 --size 256 -o modem.h", "a word for each byte, in C"),
        ("patui design 16 --size 256 --metric kendall", "the same for flash memory"),
        ("patui design 6 --size 6 --neighbours --seed 1", "orders for an experiment"),
    )
)
@click.argument("n", type=int)
@one_value("--name", check=check_name, help="The session's name. Default: design-N-D.")
@flags.metric
@one_value(
    "--time", check=TIME.parse, metavar="DURATION", help="Search this long for a larger distance."
)
@one_value(
    "--budget",
    check=parse_budget,
    metavar="N",
    help="The same in evaluations. 0 searches for nothing.",
)
@one_value("--seed", check=SEED.parse, metavar="N", help="Give another design of the same quality.")
@click.option(
    "--neighbours", is_flag=True, help="Even out how often each symbol follows each other one."
)
@flags.writer("How many words.", size_required=True)
@flags.db
@flags.json
def design(
    n: int,
    size: int,
    name: str | None,
    out: Path | None,
    overwrite: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Make M words of length N, as far apart as possible.

    Where a search can beat the codes that patui has ready, it runs for about 3 s, and the same
    request always gives the same words. Ctrl-C keeps the best so far. In the Hamming distance the
    symbols are spread evenly over the positions. The code is saved as a session.
    """
    from patui.actions.codes import design_code

    settings = ("metric", "time", "budget", "seed", "neighbours")
    request = Request.parse(n, size, *(options.pop(setting) for setting in settings))
    if out is None and any(value is not None and value is not False for value in options.values()):
        raise click.UsageError("--format, --base, --header and --inverse need --out FILE.")
    options["format"] = options["format"] or format_for(out)
    check_out(out, overwrite, as_json)
    with open_store() as store:
        with stop_on_signals() as stop, progress_bar() as show:
            chosen, session = design_code(store, request, name, Watcher(stop, show))
        if out is not None:
            asked = None if options["format"] == "json" else size  # JSON may hold a definition
            write_code(store, session.name, out, overwrite=overwrite, size=asked, **options)
    if takes_stdout(out):
        say(f"Saved as session {session.name!r}. {chosen.verdict}")
    elif as_json:
        fewest, most = chosen.neighbours or (None, None)
        quality = {
            "optimal_distance": chosen.optimal,
            "spread": {"fewest": chosen.fewest, "most": chosen.most},
            "neighbours": {"fewest": fewest, "most": most},
        }
        print_json(session.to_json() | quality)
    else:
        facts = {
            "Session": session.name,
            "Code": f"{counted(size, 'word')} of length {n}, "
            f"at {chosen.code.metric.noun} {chosen.distance}",
            "Origin": session.origin,
            "Distance": chosen.verdict,
            "Spread": chosen.spread,
            "Neighbours": chosen.balance,
        }
        print_facts((label, fact) for label, fact in facts.items() if fact)
    if stop.is_set():
        say("Stopped early. The best design so far is saved.")
        raise click.exceptions.Exit(INTERRUPTED)
