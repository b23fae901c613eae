"""The Python functions that join several layers. None of them touches a database."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import PatuiError, Setting, worded
from patui.formats.reader import Reading, read_code
from patui.formats.writer import export_code
from patui.known.bounds import Bounds
from patui.known.bounds import bounds as known_bounds
from patui.known.design import Design
from patui.known.design import design as known_design
from patui.metrics import find_metric
from patui.quantities import parse_count, parse_flag
from patui.search.runner import Result, Run
from patui.search.settings import Settings

File = str | PathLike[str]


def build(n: int, d: int, *, start: ArrayLike | File | None = None, **options: object) -> Result:
    """Search for a code of length n and distance d, and return it verified.

    The options are those of `patui run`, as values or as text: `searcher="ea"`, `budget="10M"`,
    `time=5`, `target=256`, `seed=1`, `mutation_rate=0.3`. `start` is a code, an earlier result or
    a file to go on from. The `metric` is that of the start, or else Hamming.
    """
    with _naming_keywords():
        metric = options.pop("metric", None)
        if isinstance(start, str | PathLike):
            start = _warning(read_code(start, metric=None if metric is None else str(metric))).code
        code = None if start is None else _as_code(start)
        if metric is None and code is not None:
            metric = code.metric
        run = Run(Settings.create(n, d, metric=metric, **options), code)
        for note in run.notes:
            warnings.warn(note, stacklevel=2)
        run.run()
    return run.result()


def bounds(n: int, d: int, *, equidistant: bool = False, metric: str = "hamming") -> Bounds:
    """The best lower and upper bounds on the size of a code, each with its source."""
    return known_bounds(Instance.parse(n, d, equidistant, metric))


def design(n: int, size: int, *, metric: str = "hamming") -> Design:
    """Exactly `size` words of length n, as far apart and as evenly spread as patui can."""
    with _naming_keywords():
        return known_design(parse_count(n, "n"), size, find_metric(metric))


def load(path: File, *, mols: bool = False, **options: Any) -> Code:
    """Read a code from a file in any notation that `patui verify` takes, with its options.

    With `mols`, the file holds orthogonal Latin squares, and the result is their code. Each
    assumption that could change the result is a warning.
    """
    for name in ("index", "transpose", "inverse"):
        if options.get(name) is not None:
            options[name] = parse_flag(options[name], name)
    for name in ("base", "length", "skip"):
        if options.get(name) is not None:
            options[name] = parse_count(options[name], name, low=0)
    with _naming_keywords():
        reading = _warning(read_code(path, **options))
    return (reading.as_mols() if parse_flag(mols, "mols") else reading).code


def save(
    code: ArrayLike,
    path: File,
    *,
    format: str | None = None,
    base: int | None = None,
    header: bool = False,
    overwrite: bool = False,
    size: int | None = None,
) -> None:
    """Write a code or a result atomically, in the format that the extension stands for.

    `size` keeps the first words only. Without it, a code too large to list is saved only as JSON.
    """
    settings = code.settings if isinstance(code, Result) else None
    with _naming_keywords():
        export_code(
            _as_code(code),
            Path(path),
            format=format,
            base=base,
            size=size,
            header=parse_flag(header, "header"),
            overwrite=parse_flag(overwrite, "overwrite"),
            distance=settings.d if settings else None,
            settings=settings.to_json() if settings else None,
        )


@contextmanager
def _naming_keywords() -> Iterator[None]:
    try:
        yield
    except PatuiError as error:
        error.args = (worded(error, Setting.as_keyword),)
        raise


def _warning(reading: Reading) -> Reading:
    for doubt in reading.doubts:
        warnings.warn(worded(doubt, Setting.as_keyword), stacklevel=3)
    return reading


def _as_code(words: ArrayLike) -> Code:
    if isinstance(words, Result):
        return words.code
    return words if isinstance(words, Code) else Code(words)
