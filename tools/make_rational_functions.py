"""List the permutation rational functions of low degree: `python tools/make_rational_functions.py`.

Composing such a function with PGL(2,q) on either side gives another of the same degree, so one from
each double coset is enough. The search is exhaustive, and takes several minutes. It writes
patui/known/constructions/rational_functions.csv.

Every double coset has a function V/U that fixes 0 and infinity, with V and U monic. Then U has the
lower degree, and no root in the field. Substituting a x + b for x leaves few U to try.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

from patui.algebra import named
from patui.algebra.fields import GaloisField, factorise
from patui.algebra.words import fingerprints
from patui.arrays import Integers
from patui.known.constructions.linear import double_coset

TABLE = Path(__file__).resolve().parents[1] / "patui/known/constructions/rational_functions.csv"

LARGEST_FIELDS = {4: 64, 5: 32}
"""By degree. Past these, listing the cosets would take more than a second or two."""

LEAST_DISTANCE = 4  # below this, the symmetric and alternating groups are optimal


def denominators(field: GaloisField, degree: int) -> Iterator[tuple[int, ...]]:
    """Yield the monic polynomials of this degree that have no root, up to substitution."""
    substitutions = field.add[field.multiply[1:, None, :], field.elements[:, None]]
    scales = field.power(-degree)[1:, None, None]  # which make the results monic again
    seen: set[bytes] = set()
    for lower in product(range(field.q), repeat=degree):
        values = field.polynomial([1, *lower])
        if values.all() and values.astype(np.uint8).tobytes() not in seen:
            equivalents = field.multiply[scales, values[substitutions]].astype(np.uint8)
            seen.update(map(bytes, equivalents.reshape(-1, field.q)))
            yield (1, *lower)


def numerators(field: GaloisField, degree: int, below: Integers) -> Iterator[tuple[int, ...]]:
    """Yield the monic V with V(0) = 0 for which V/U is one-to-one. U has the values `below`."""
    add, multiply = field.add.astype(np.uint8), field.multiply.astype(np.uint8)
    middles = np.indices([field.q] * (degree - 1), np.uint8)  # all the other coefficients
    middles = middles.reshape(degree - 1, field.q ** (degree - 1))
    taken = np.ones(middles.shape[1], np.uint64)  # one bit for each value so far
    for x in range(1, field.q):
        values = np.uint8(x)
        for coefficients in middles:
            values = multiply[x][add[values, coefficients]]
        bits = np.uint64(1) << multiply[field.power(-1)[below[x]]][values]
        fresh = np.flatnonzero(taken & bits == 0)
        middles, taken = middles[:, fresh], (taken | bits)[fresh]
    yield from ((1, *middle, 0) for middle in middles.T.tolist())


def double_cosets(q: int, most: int) -> Iterator[tuple[int, bytes, bytes, int]]:
    """Yield the degree, numerator, denominator and number of cosets of each double coset."""
    field, group = GaloisField(q), named.projective_line(q).symbol_group()
    below = [u for degree in range(most) for u in denominators(field, degree)]
    met: set[int] = set()
    for degree in range(1, most + 1):
        for u in (u for u in below if len(u) <= degree):
            padded = (0,) * (degree + 1 - len(u)) + u
            for v in numerators(field, degree, field.polynomial(u)):
                word = named.field_words(q, [field.ratio(v, padded)])
                if fingerprints(group.leaders(word))[0] not in met:
                    leaders = double_coset(group, word[0])
                    met.update(fingerprints(leaders))
                    yield degree, bytes(v), bytes(padded), len(leaders)


def main() -> None:
    lines = ["q,degree,numerator,denominator,cosets"]
    for q in (q for q in range(2, max(LARGEST_FIELDS.values()) + 1) if len(factorise(q)) == 1):
        degrees = [
            k for k, top in LARGEST_FIELDS.items() if LEAST_DISTANCE + 2 * k <= q + 1 <= top + 1
        ]
        for degree, v, u, cosets in double_cosets(q, max(degrees)) if degrees else ():
            lines.append(f"{q},{degree},{v.hex()},{u.hex()},{cosets}")
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
