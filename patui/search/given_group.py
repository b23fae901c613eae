"""Checking the group that a user gives to a search.

A generator on n points relabels the symbols. One on 2n points is an isometry as `codes/symmetry.py`
describes it: the positions come first, and then the symbols. Settings hold the second form.
"""

import os
from pathlib import Path
from typing import Any

import numpy as np

from patui.algebra.words import same_set
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry, apply_isometry
from patui.errors import InputError, Setting
from patui.formats.groups import HOW_TO_FIND_A_GROUP, parse_generators, read_generators
from patui.metrics import Isometry
from patui.pulse import pulsing
from patui.search.protocol import Group

_DEEDS = {
    Isometry.INVERSION: "inverts the words",
    Isometry.POSITIONS: "permutes the positions other than by reversing them",
    Isometry.SYMBOLS: "relabels the symbols other than by reversing their order",
}
_TWO_HALVES = "On 2n points, the first n are the positions and the others the symbols."


def is_written_out(text: str) -> bool:
    """Whether the text holds generators itself, and is not the name of a file."""
    return text.lstrip().startswith(("(", "[")) and not os.access(text, os.F_OK)


def parse_group(value: object, instance: Instance) -> tuple[Group, tuple[str, ...]]:
    """Return checked generators on 2n points, and the guesses that were made in reading them.

    The value is a path, generators as text or as rows, an object that has `generators`, or a code.
    """
    doubts: tuple[str, ...] = ()
    value = getattr(value, "code", value)
    if isinstance(value, str) and is_written_out(value):
        value, doubts = parse_generators(value, instance.n)
    elif isinstance(value, str | os.PathLike):
        value, doubts = read_generators(Path(value), instance.n)
    elif isinstance(value, Code):
        if value.symmetry is None:
            raise InputError(f"That code is not stored with a group. {HOW_TO_FIND_A_GROUP}")
        if value.n != instance.n:
            raise InputError(f"That group is for words of length {value.n}, not n = {instance.n}.")
        value = value.symmetry
    generators: Any = getattr(value, "generators", value)
    try:
        rows = [list(row) for row in generators] or [list(range(instance.n))]
    except TypeError:
        raise InputError(Setting("group"), " must be a file or a list of generators.") from None
    checked = (_isometry(row, f"Generator {k}", instance) for k, row in enumerate(pulsing(rows), 1))
    return tuple(dict.fromkeys(checked)), doubts


def _isometry(row: list[Any], name: str, instance: Instance) -> tuple[int, ...]:
    """Return one generator on 2n points, or raise `InputError` if it is no isometry."""
    n, metric = instance.n, instance.metric
    if len(row) not in (n, 2 * n):
        raise InputError(f"{name} is on {len(row)} points, but n = {n} needs {n} or {2 * n}.")
    whole = all(isinstance(image, int | np.integer) for image in row)
    if not whole or sorted(row) != list(range(len(row))):
        raise InputError(f"{name} is not a permutation of 0..{len(row) - 1}.")
    images = tuple(map(int, row))
    if len(images) == n:
        images = (*range(n), *(n + image for image in images))
    if len({image // n for image in images[:n]}) > 1:
        raise InputError(
            f"{name} is not an isometry: it turns some positions into symbols, but not all. "
            + _TWO_HALVES
        )
    used = symmetry_with((images,)).isometries
    for kind, deed in _DEEDS.items():
        if kind in used and kind not in metric.isometries:
            hint = f" On n points a generator acts on the symbols. {_TWO_HALVES}" * (len(row) == n)
            raise InputError(f"{name} is not an isometry of the {metric.noun}: it {deed}.{hint}")
    return images


def symmetry_with(group: Group) -> Symmetry:
    """Return the group as a `Symmetry` that has no orbits, and whose order is not known."""
    return Symmetry(np.array(group, np.int16), np.empty((0, len(group[0]) // 2), np.uint8), 0)


def check_preserved(start: Code, group: Group) -> None:
    """Raise `InputError` unless the group maps the code onto itself."""
    symmetry = symmetry_with(group)
    if start.symmetry and np.array_equal(start.symmetry.generators, symmetry.generators):
        return
    if not start.listable:
        raise InputError("The code to start from is too large to search on under another group.")
    for number, generator in enumerate(pulsing(symmetry.generators), 1):
        if not same_set(apply_isometry(generator, start.words), start.words):
            raise InputError(
                f"The group does not preserve the code to start from: generator {number} maps it "
                "to another code. Give a subgroup of that code's own group, or leave out ",
                Setting("start"),
                ".",
            )
