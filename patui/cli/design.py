"""`patui design`: a code of a given size, with its words as far apart as patui can make them."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli import flags
from patui.cli.common import check_out, open_store, takes_stdout, write_code
from patui.cli.flags import examples
from patui.cli.interrupts import INTERRUPTED, stop_on_signals
from patui.cli.output import print_facts, print_json, print_table, progress_bar, say
from patui.cli.repeats import one_value
from patui.formats.c import check_decoder_options
from patui.formats.writer import format_for
from patui.quantities import counted
from patui.search.design.request import Request, Watcher, parse_budget, split_sizes
from patui.search.options import SEED, TIME
from patui.sessions.names import check_name

if TYPE_CHECKING:
    from patui.actions.designs import SavedDesign


@click.command(
    epilog=examples(
        ("patui design 10 --size 256 -o modem.h", "a word for each byte, in C"),
        ("patui design 8 --size 16,32,64,256", "bits against errors corrected"),
        ("patui design 8 --size 32 --derangements", "shuffles for a cipher"),
        ("patui design 16 --size 256 --metric kendall", "the same for flash memory"),
        ("patui design 6 --size 6 --neighbours --seed 1", "orders for an experiment"),
    )
)
@click.argument("n", type=int)
@click.option(
    "--size",
    "sizes",
    multiple=True,
    required=True,
    metavar="M,M,...",
    help="How many words. Several sizes give a session each, and a table that compares them.",
)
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
@click.option("--derangements", is_flag=True, help="Leave no symbol in its own place.")
@flags.writer(None)
@flags.db
@flags.json
def design(
    n: int,
    sizes: tuple[str, ...],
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
    from patui.actions.designs import design_codes

    names = ("metric", "time", "budget", "seed", "neighbours", "derangements")
    settings = [options.pop(setting) for setting in names]
    requests = list(dict.fromkeys(Request.parse(n, size, *settings) for size in _split(sizes, n)))
    if out is None and any(value is not None and value is not False for value in options.values()):
        raise click.UsageError("The options that say how to write the code need --out FILE.")
    if out is not None and requests[1:]:
        raise click.UsageError("--out takes one size. Compare first, then export one session.")
    options["format"] = options["format"] or format_for(out)
    if options["decoder"]:
        check_decoder_options(options["format"], options["inverse"], requests[0].metric)
    check_out(out, overwrite, as_json)
    with open_store() as store:
        with stop_on_signals() as stop, progress_bar() as show:
            designs = list(design_codes(store, requests, name, Watcher(stop, show)))
        chosen, session = designs[0]
        if out is not None:
            size = None if options["format"] == "json" else session.size  # JSON may be a definition
            write_code(store, session.name, out, overwrite=overwrite, size=size, **options)
    if takes_stdout(out):
        say(f"Saved as session {session.name!r}. {chosen.verdict}")
    elif requests[1:]:
        _compare(designs, as_json)
    else:
        _describe(designs[0], as_json)
    if stop.is_set():
        say("Stopped early. The best design so far is saved.")
        raise click.exceptions.Exit(INTERRUPTED)


def _split(lists: tuple[str, ...], n: int) -> list[str]:
    """Return the sizes in these lists, with a note on one that could be read as several."""
    sizes = [size for text in lists for size in split_sizes(text, n)]
    for size in sizes:
        if "," in size and ",0" not in size:
            say(f"Took {size} as one size. For several, give --size for each.")
    return sizes


def _compare(designs: "list[SavedDesign]", as_json: bool) -> None:
    from patui.actions.designs import trade_off

    if as_json:
        print_json([each.to_json() for each in designs])
    else:
        header, *rows = trade_off(designs)
        print_table(header, rows, numeric=header[:-1])


def _describe(saved: "SavedDesign", as_json: bool) -> None:
    if as_json:
        print_json(saved.to_json())
        return
    chosen, session = saved
    code = chosen.code
    facts = {
        "Session": session.name,
        "Code": f"{counted(code.size, 'word')} of length {code.n}, "
        f"at {code.metric.noun} {chosen.distance}",
        "Origin": session.origin,
        "Distance": chosen.verdict,
        "Spread": chosen.spread,
        "Neighbours": chosen.balance,
    }
    print_facts((label, fact) for label, fact in facts.items() if fact)
