"""Results to standard output, messages to standard error. Users' text is never markup."""

import json
import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

import click
from rich.cells import cell_len

_GAP = "  "


def say(*messages: str) -> None:
    """Tell the user something. If nobody is listening any more, the work still goes on."""
    if messages and sys.stderr is not None:
        with suppress(OSError):
            print(*messages, sep="\n", file=sys.stderr, flush=True)


def discard(stream: TextIO) -> None:
    """Send whatever is still written to a broken stream nowhere."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_json(value: object) -> None:
    """Print one JSON value. The items of a list take a line each."""
    if isinstance(value, list) and value:
        click.echo("[\n" + ",\n".join(_GAP + json.dumps(item) for item in value) + "\n]")
    else:
        click.echo(json.dumps(value, indent=2))


def print_facts(facts: Iterable[tuple[str, str]]) -> None:
    """Print labels and values in two columns. On a terminal, long values wrap."""
    facts = list(facts)
    indent = max(len(label) for label, _ in facts) + len(_GAP)
    room = max(20, shutil.get_terminal_size().columns - indent) if os.isatty(1) else sys.maxsize
    entries = []
    for label, value in facts:
        whole = [value] if value.startswith("patui ") else None  # a command is for copying
        lines = whole or textwrap.wrap(value, room, break_on_hyphens=False)
        heading = click.style(label.ljust(indent), bold=True)
        entries.append(heading + ("\n" + " " * indent).join(lines))
    click.echo("\n".join(entries))  # in one piece, so that `head` does not close the pipe midway


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], numeric: Container[str] = ()
) -> None:
    """Print aligned columns, those named in `numeric` to the right. Quick for any length."""
    table = [header, *rows]
    columns = []
    for cells in zip(*table, strict=True):
        lengths = [len(cell) if cell.isascii() else cell_len(cell) for cell in cells]
        width, right = max(lengths), cells[0] in numeric
        pads = (" " * (width - length) for length in lengths)
        columns.append([p + c if right else c + p for c, p in zip(cells, pads, strict=True)])
    first, *rest = (_GAP.join(cells).rstrip() for cells in zip(*columns, strict=True))
    click.echo("\n".join([click.style(first, bold=True), *rest]))


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Gives `show(fraction, text)`, which is cheap to call often. Draws only on a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda fraction, text: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    bar = Progress(
        BarColumn(16),
        TaskProgressColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(file=_Forgiving(sys.stderr)),  # type: ignore[arg-type]
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
    )
    task = bar.add_task("", total=1)
    with bar:
        yield lambda fraction, text: bar.update(task, completed=fraction, description=text)


class _Forgiving:
    """A terminal that may be closed at any moment, which must not end the work."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.encoding = stream.encoding

    def write(self, text: str) -> None:
        with suppress(OSError):
            self._stream.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()

    def isatty(self) -> bool:
        return True
