"""Reading the generators of a group of isometries, from a file or from text.

They may be in any notation that patui reads for words. A JSON file may also be an export of a code
that has a group, or the output of `patui inspect --json`. Nothing here checks that they are
isometries.
"""

import contextlib
import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from patui.errors import InputError
from patui.formats.files import naming, read_chunks
from patui.formats.parsing.findings import Findings, Misfit
from patui.formats.parsing.options import Options
from patui.formats.parsing.table import InputTable
from patui.formats.parsing.unpacking import Content, unpack
from patui.formats.reader import read_permutations

_HOLDERS = ("automorphisms", "group", "definition")  # the JSON keys that may have "generators"
_POINTS = re.compile(r"\(\s*+\d[\d\s,]*+\)")
_PARENTHESES_FIRST = re.compile(rf"^[ \t\[]*+{_POINTS.pattern}", re.MULTILINE)
HOW_TO_FIND_A_GROUP = "`patui inspect CODE --json` writes a file with the whole group of any code."


class Generators(NamedTuple):
    rows: Any
    """The images of the points under each generator."""
    doubts: tuple[str, ...] = ()
    """The guesses made in reading that would give another group if they were wrong."""


def read_generators(path: Path, n: int) -> Generators:
    """Return the generators in a file, for words of length n."""
    findings = Findings()
    with naming(path), contextlib.closing(read_chunks(path)) as chunks:
        rows, doubts = parse_generators(unpack(chunks, findings), n)
    return Generators(rows, (*findings.doubts(), *doubts))


def parse_generators(content: Content, n: int) -> Generators:
    """Return the generators in a text or an unpacked file, for words of length n.

    Cycles leave out their fixed points, so they are on n points if they fit, and otherwise on 2n.
    """
    if isinstance(content, str) and (stated := _stated(content)) is not None:
        return Generators(stated)
    for length in (n, 2 * n):
        with contextlib.suppress(InputError, Misfit):
            return _permutations(content, length)
    try:
        return _permutations(content, None)
    except Misfit as misfit:
        raise InputError("A generator is not a permutation. ", *misfit.args) from None


def _permutations(content: Content, length: int | None) -> Generators:
    findings = Findings()
    options = Options("cycles" if _are_cycles(content) else None, length=length)
    words, _ = read_permutations(InputTable.of(content, options, findings), findings)
    if length not in (None, words.shape[1]):
        raise InputError(f"The generators are not on {length} points.")
    return Generators(words, findings.doubts())


def _are_cycles(content: Content) -> bool:
    """Whether the text has parentheses that all begin with their least point, as cycles do.

    In a code, (0,1,2) may well be a row. As a generator that row would be of no use.
    """
    if not isinstance(content, str) or not _PARENTHESES_FIRST.search(content):
        return False
    cycles = ([*map(int, re.findall(r"\d{1,3}", cells))] for cells in _POINTS.findall(content))
    return all(points[0] == min(points) for points in cycles)


def _stated(text: str) -> Any:
    """Return the generators that a JSON object states, or None for any other text."""
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return None
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if not isinstance(value, dict):
        return None
    for holder in (*map(value.get, _HOLDERS), value):
        if isinstance(holder, dict) and isinstance(holder.get("generators"), list):
            return holder["generators"]
    if "patui" in value or "automorphisms" in value:
        raise InputError(f"It states no group. {HOW_TO_FIND_A_GROUP}")
    return None
