"""Codes for rank modulation that a formula numbers, so that no length needs a table."""

from patui.codes.formulas.chebyshev import EvenTriples, Interleaved, Prefixed, Residue
from patui.codes.formulas.checksum import Checksum
from patui.codes.formulas.formula import AllWords, Formula, Stretched, WordList
from patui.codes.formulas.kendall import Even, Inserted, Systematic
from patui.codes.formulas.lee import Lee
from patui.codes.formulas.ulam import Joined, Levenshtein, Separated, ThreeClasses

__all__ = ["FORMULAS", "Formula"]

_ALL: list[type[Formula]] = [
    *(AllWords, WordList, Stretched),
    *(Even, Checksum, Systematic, Lee, Inserted),
    *(Residue, EvenTriples, Interleaved, Prefixed),
    *(Levenshtein, ThreeClasses, Joined, Separated),
]
FORMULAS = {formula.kind: formula for formula in _ALL}
