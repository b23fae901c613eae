"""Codes that are too large to list, for the tests of every layer."""

from functools import cache

import numpy as np

from patui.algebra import named
from patui.algebra.cosets import SymbolGroup
from patui.algebra.words import lengthen
from patui.codes.code import Code
from patui.codes.symmetry import Symmetry


def on_symbols(generators):
    n = len(generators[0])
    return np.array([[*range(n), *(n + int(s) for s in g)] for g in generators], np.int16)


def cosets(generators, representatives):
    order = SymbolGroup(len(generators[0]), generators).order
    words = np.array(representatives, np.uint8)
    return Code.from_symmetry(Symmetry(on_symbols(generators), words, order))


@cache
def billion():
    """The symmetry of 95,040 * 23 * 460 words at (23,4): M12, and a shift of the positions."""
    m12 = lengthen(named.generators_of(named.MATHIEU[1].chain()), 23)
    shift = [*np.roll(range(23), 1), *range(23, 46)]
    words = np.random.default_rng(0).permuted(
        np.tile(np.arange(23, dtype=np.uint8), (460, 1)), axis=1
    )
    return Symmetry(np.vstack((on_symbols(m12), shift)).astype(np.int16), words, 95_040 * 23)
