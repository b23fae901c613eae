"""Parts of AGL(1,q) and PGL(2,q) that lose only 2 of the distance when they are contracted.

If 3 does not divide q - 1, that is the whole group. Otherwise two words lose 3 just when their
quotient has the cut point in a cycle of length 3, and the part is an independent set in the graph
of such pairs (Bereg, Miller, Mojica, Morales and Sudborough, arXiv 1804.03768). Scaling the symbols
keeps that graph, so each part is a union of cosets of the scalings.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import islice

import numpy as np

from patui.algebra.fields import GaloisField, factorise
from patui.algebra.named import field_words
from patui.algebra.words import contract
from patui.arrays import Integers, Words
from patui.known.constructions.cosets import Cosets
from patui.known.constructions.recipe import CONTRACTED, Recipe
from patui.known.data import read_table


def contractions(q: int) -> Iterator[Recipe]:
    """The codes over GF(q), if there is such a field and 3 divides q - 1."""
    if len(factorise(q)) > 1 or q % 3 != 1 or q < 7:
        return
    cosets = (q + 1) // 2 if q % 2 else (q + 2) // 3
    yield _part(f"AGL(1,{q})", q, q - 1, cosets, _translations)
    if products := _stored_products().get(q):
        cosets = q + 1 + len(products) * (q - 1)
        yield _part(f"PGL(2,{q})", q, q, cosets, lambda field: _fractions(field, products))


def _part(
    group: str, q: int, n: int, cosets: int, maps: Callable[[GaloisField], Iterable[Integers]]
) -> Cosets:
    """`maps` gives one permutation of the field from each coset, the identity first."""

    def words(values: Iterable[Integers]) -> Words:
        return contract(field_words(q, values)) if n < q else field_words(q, values)

    return Cosets(
        n=n,
        d=q - 3,
        size=cosets * (q - 1),
        name=f"an independent set in {group}",
        steps=(CONTRACTED,),
        optimised=True,
        chain=lambda: [words(GaloisField(q).multiply[1:])],
        transitivity=int(n < q),
        leaders=lambda count: words(islice(maps(GaloisField(q)), count)),
    )


def _translations(field: GaloisField) -> Integers:
    """The maps x + b of a largest independent set in AGL(1,q), where 0 is cut out.

    The coset of x + b clashes with that of x - w b, for both elements w of order 3. So the graph
    is hexagons, round which b^3 alternates in sign, or triangles with one b^3 if q is even.
    """
    cubes = field.power(3)
    if field.characteristic == 2:
        _, kept = np.unique(cubes, return_index=True)
    else:
        kept = np.flatnonzero(cubes <= field.multiply[field.times(-1, 1), cubes])
    return field.add.take(kept, axis=0)


def _fractions(field: GaloisField, products: bytes) -> Iterator[Integers]:
    """The affine maps, 1/x, and each a + 1/(x + b) with a b among the products.

    Cutting out infinity sends the pole to a, as if 1/0 were 0. Two of these clash if their
    differences in a and in b multiply to -1, and tools/make_contractions.py avoids that.
    """
    inverse = field.power(-1)
    yield from field.add
    yield inverse
    for product in products:
        for b in range(1, field.q):
            yield field.add[field.multiply[product, inverse[b]], inverse[field.add[b]]]


@cache
def _stored_products() -> dict[int, bytes]:
    rows = read_table("constructions/contractions.csv")
    return {int(row["q"]): bytes.fromhex(row["products"]) for row in rows}
