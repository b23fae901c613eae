"""The options and arguments that several commands take, as click decorators.

Every command imports this module, so it imports nothing slow.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem

from patui.cli.repeats import Decorator, list_of_values, one_value
from patui.errors import PatuiError
from patui.limits import MAX_SIZE
from patui.metrics import METRICS
from patui.quantities import parse_count
from patui.sessions.location import database_path

PATH = click.Path(path_type=Path, readable=False)
METRIC = click.Choice(list(map(str, METRICS)), case_sensitive=False)


def examples(*lines: tuple[str, str]) -> str:
    """Return the text that ends a command's help, from pairs of an example and what it does."""
    width = max(len(command) for command, _ in lines)
    return "\b\nExamples:\n" + "\n".join(f"  {line:{width}}  # {what}" for line, what in lines)


def together(*options: Decorator) -> Decorator:
    """Return one decorator that adds all these options, in this order."""
    return lambda command: reduce(lambda inner, add: add(inner), reversed(options), command)


def chosen_db(ctx: click.Context | None = None) -> Path | None:
    """Return the path given with `--db`, before or after the command's name, or else None."""
    return (ctx or click.get_current_context()).meta.get("patui.db")


def _choose_db(ctx: click.Context, path: Path | None) -> None:
    ctx.meta["patui.db"] = path or chosen_db(ctx)


def chosen_plugins(ctx: click.Context | None = None) -> list[Path]:
    """Return the files given with `--plugin`, before or after the command's name."""
    return list((ctx or click.get_current_context()).meta.get("patui.plugins", ()))


def _add_plugins(ctx: click.Context, _option: click.Parameter, files: list[Path]) -> list[Path]:
    ctx.meta["patui.plugins"] = dict.fromkeys([*chosen_plugins(ctx), *files])
    return chosen_plugins(ctx)


def saved_names(ctx: click.Context, _parameter: Any, begun: str) -> list[str]:
    """Return names for Tab completion: of studies under `patui study`, and else of sessions."""
    from patui.sessions.store import Store
    from patui.studies.store import Studies

    if os.access(path := database_path(chosen_db(ctx)), os.F_OK):
        with suppress(PatuiError), Store(path) as store:
            in_study = ctx.parent is not None and ctx.parent.info_name == "study"
            names = (Studies(store.db) if in_study else store).names()
            return [name for name in names if name.startswith(begun)]
    return []


def saved_names_or_files(ctx: click.Context, parameter: Any, begun: str) -> list[CompletionItem]:
    names = saved_names(ctx, parameter, begun)
    return [*map(CompletionItem, names)] or [CompletionItem(begun, type="file")]


def out_file(help: str, **attributes: Any) -> Decorator:
    return one_value("--out", "-o", type=PATH, metavar="FILE", help=help, **attributes)


def _check_extension(path: Path) -> None:
    from patui.formats.writer import format_for

    format_for(path)


def _check_reading(name: str) -> Callable[[Any], None]:
    """Return a function that checks a value of the reader's option `name`."""

    def check(value: Any) -> None:
        from patui.formats.parsing.options import Options

        Options(**{name: value})

    return check


db = one_value(
    "--db",
    type=PATH,
    metavar="PATH",
    then=_choose_db,
    expose_value=False,
    help="The session database. Default: $PATUI_DB, else a file in your data folder.",
)
plugin = click.option(
    "--plugin",
    type=PATH,
    multiple=True,
    metavar="FILE",
    callback=_add_plugins,
    is_eager=True,
    help="Run this Python file, and offer its fitnesses, policies and operators. May be repeated.",
)
json = click.option("--json", "as_json", is_flag=True, help="Print one JSON value.")
_OUT_HELP = "Write the code to this file, in the format that its extension names."
out = out_file(_OUT_HELP, check=_check_extension)
force = click.option(
    "--force", "-f", "overwrite", is_flag=True, help="Replace the file if it exists."
)
yes = click.option("--yes", "-y", is_flag=True, help="Do not ask.")
equidistant = click.option(
    "--equidistant", is_flag=True, help="Keep every two words exactly D apart."
)
metric = one_value(
    "--metric",
    type=METRIC,
    help="The distance. Default: hamming, unless a session or a JSON file has its own.",
)
code = click.argument("code", shell_complete=saved_names_or_files)
name = click.argument("name", shell_complete=saved_names)
names = click.argument(
    "names", metavar="NAME...", nargs=-1, required=True, shell_complete=saved_names
)

table = together(
    one_value(
        "--skip",
        type=int,
        default=0,
        check=_check_reading("skip"),
        metavar="LINES",
        help="Ignore the first lines.",
    ),
    list_of_values("--lines", metavar="A-B", help="Read only these lines or rows, as 5-16 or 5-."),
    list_of_values("--columns", metavar="A-B", help="The columns that hold the word, from 1."),
    click.option("--transpose", is_flag=True, help="Read each column as a word."),
)
"""The options that select part of a file, as keywords of `read_code` and `read_received`."""

reader = together(
    one_value(
        "--notation",
        check=_check_reading("notation"),
        metavar="rows|cycles|triples",
        help="How words are written, if the file is ambiguous.",
    ),
    one_value(
        "--base",
        type=int,
        check=_check_reading("base"),
        metavar="0|1",
        help="The first symbol in the file.",
    ),
    click.option(
        "--index/--no-index", default=None, help="Whether rows start with a number or label."
    ),
    one_value(
        "--length",
        type=int,
        check=_check_reading("length"),
        metavar="N",
        help="The length n, if cycles do not show it.",
    ),
    table,
    metric,
    click.option(
        "--inverse", is_flag=True, help="Invert each row, between orderings and rank vectors."
    ),
)
"""The options that say how to read a code from a file, as keywords of `read_code`."""


layout = together(
    one_value(
        "--base",
        type=click.IntRange(0, 1),
        metavar="0|1",
        help="The first symbol in the file. Default: 0, but 1 for GAP.",
    ),
    click.option("--header", is_flag=True, help="Begin with a line that names the columns."),
)
"""The options that say how a code's words are written."""


def writer(size_help: str | None) -> Decorator:
    """Return a decorator that adds `--out` and the options that `export_code` takes.

    `--size` is left out if it has no help, for a command that has its own.
    """
    from patui.formats.writer import FORMATS

    size = one_value(
        "--size",
        type=lambda value: parse_count(value, "size", high=MAX_SIZE),
        metavar="M",
        help=size_help,
    )
    return together(
        out_file(_OUT_HELP),
        one_value(
            "--format",
            type=click.Choice(list(FORMATS)),
            help="The format. Default: by the extension, or csv for standard output.",
        ),
        layout,
        *([size] if size_help else []),
        click.option("--inverse", is_flag=True, help="Write the inverse of each permutation."),
        click.option("--decoder", is_flag=True, help="Add a decoder and a self-test to C."),
        force,
    )
