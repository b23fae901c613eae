"""What the `patui study` commands share: the files that they write, and printing a report."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from patui.cli import flags
from patui.cli.common import check_out, takes_stdout
from patui.cli.output import print_json, say

if TYPE_CHECKING:
    from patui.sessions.store import Store
    from patui.studies.report import Report
    from patui.studies.store import Studies

_UNWRAPPED_COLUMNS = 100  # the width of a report that goes to a file or a pipe

files_option = click.option(
    "--out",
    "-o",
    "files",
    multiple=True,
    type=flags.PATH,
    metavar="FILE",
    help="Write the plots as .png, .svg or .pdf, the table as .tex, or the data as .csv. "
    "May be repeated.",
)


def studies_in(store: "Store") -> "Studies":
    from patui.studies.store import Studies

    return Studies(store.db)


def check_files(files: Sequence[Path], overwrite: bool, as_json: bool) -> None:
    from patui.studies.report import check_report_file

    for path in files:
        check_out(path, overwrite, as_json)
        check_report_file(path, overwrite)


def write_files(found: "Report", files: Sequence[Path], overwrite: bool) -> None:
    for path in dict.fromkeys(files):
        found.write(path, overwrite)
        if not takes_stdout(path):
            say(f"Wrote {path}.")


def print_report(found: "Report", as_json: bool, all_pairs: bool = False) -> None:
    from rich.console import Console

    if as_json:
        print_json(found.to_json())
        return
    console = Console(width=None if os.isatty(1) else _UNWRAPPED_COLUMNS, highlight=False)
    for part in found.render(all_pairs):
        console.print(part)
