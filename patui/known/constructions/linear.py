"""Hamming codes whose words are maps on a finite field GF(q), or on its projective line.

They are the affine and projective groups, and unions of their cosets that consist of polynomials or
rational functions of low degree. Their distances follow from the degree: two polynomials of degree
at most k agree in at most k points, and two such rational functions in at most 2k.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import combinations, islice, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.algebra import named
from patui.algebra.cosets import SymbolGroup
from patui.algebra.fields import GaloisField, factorise
from patui.algebra.words import are_permutations, first_occurrences, inverses
from patui.arrays import Integers, Numbers, Word, Words
from patui.codes.codebook import Codebook, Proof
from patui.codes.orbits import OrbitCodebook
from patui.codes.verifier import with_witness
from patui.errors import InputError
from patui.known.constructions.cosets import Cosets
from patui.known.constructions.recipe import CONTRACTED, SHORTENED
from patui.known.data import read_table
from patui.limits import MAX_LENGTH, max_words
from patui.metrics import Metric

Maps = Callable[[GaloisField], Iterable[Integers]]


def linear(q: int) -> Iterator[Cosets]:
    """Yield the codes over GF(q), if there is such a field. Their length is q or q + 1."""
    if len(factorise(q)) > 1 or q < 4:
        return
    ((p, degree),) = factorise(q).items()
    # Contraction costs 3 of the distance only if an element of order 3 moves as few points as any,
    # which happens only if 3 divides q - 1.
    loss = 3 if q % 3 == 1 else 2
    affine, projective = (Cosets.of(f(q), loss) for f in (named.affine_line, named.projective_line))
    found = [affine, projective]
    if degree > 1:
        found += [Cosets.of(named.semilinear(q, projective=on_line)) for on_line in (False, True)]
    if p == 2 and q > 4:
        name = f"affine permutation polynomials of degree 4 or less over GF({q})"
        found.append(_with_cosets(affine, q, _quartics, (q * q - 1) // 3 + 3, q - 4, name))
    if q > 9:
        cosets = 1 + {0: q * q - 1, 1: q * (q - 1), 2: q * (q + 1)}[q % 3] // 2
        name = f"permutation rational functions of degree 1 and 3 over GF({q})"
        found.append(_with_cosets(projective, q, _cubics, cosets, q - 5, name))
    yield from (recipe for recipe in found if recipe.n <= MAX_LENGTH)


def rational_functions(q: int) -> Iterator[Cosets]:
    """Yield the codes of all permutation rational functions of degree at most 4, and at most 5.

    They follow Bereg, Malouf, Morales, Stanley and Sudborough, arXiv 2003.10072. No formula gives
    all these functions, so the codes exist only for the q in rational_functions.csv.
    """
    stored = _stored_functions().get(q, [])
    for degree in sorted({function.degree for function in stored if function.degree > 3}):
        functions = [function for function in stored if function.degree <= degree]
        group = Cosets.of(named.projective_line(q))
        yield replace(
            group,
            d=group.n - 2 * degree,
            size=group.size * sum(function.cosets for function in functions),
            name=f"permutation rational functions of degree {degree} or less over GF({q})",
            leaders=partial(_leaders, q, functions),
            by_theory=partial(FieldMaps, q, 1, degree=degree),
        )


class _Function(NamedTuple):
    """A rational function f that stands for its double coset, PGL(2,q) f PGL(2,q)."""

    degree: int
    numerator: bytes
    denominator: bytes
    cosets: int
    """The number of cosets of PGL(2,q) in the double coset."""


@cache
def _stored_functions() -> dict[int, list[_Function]]:
    """Return, for each q, a function from each double coset, starting with the identity."""
    stored: dict[int, list[_Function]] = {}
    for row in read_table("constructions/rational_functions.csv"):
        polynomials = bytes.fromhex(row["numerator"]), bytes.fromhex(row["denominator"])
        function = _Function(int(row["degree"]), *polynomials, int(row["cosets"]))
        stored.setdefault(int(row["q"]), []).append(function)
    return stored


def _leaders(q: int, functions: Sequence[_Function], count: int) -> Words:
    """Return a word from each of the first `count` cosets in the functions' double cosets."""
    field, group = GaloisField(q), named.projective_line(q).symbol_group()
    found: list[Words] = []
    for function in functions:
        if sum(map(len, found)) < count:
            (word,) = named.field_words(q, [field.ratio(function.numerator, function.denominator)])
            found.append(double_coset(group, word))
    return np.concatenate(found)[:count]


def double_coset(group: SymbolGroup, word: Word) -> Words:
    """Return the leaders of the cosets that result when the group also permutes the positions."""
    leaders = word[None]
    for transversal in reversed(group.transversals):  # under ever larger subgroups
        leaders = group.leaders(leaders[:, inverses(transversal)].reshape(-1, group.n))
        leaders = leaders[first_occurrences(leaders)]
    return leaders


def _with_cosets(group: Cosets, q: int, maps: Maps, cosets: int, d: int, name: str) -> Cosets:
    """Return the recipe for `cosets` cosets of a group: itself, and one for each of `maps`."""

    def leaders(count: int) -> Words:
        return named.field_words(q, [np.arange(group.n), *islice(maps(GaloisField(q)), count - 1)])

    return replace(
        group,
        d=d,
        size=group.size * cosets,
        name=name,
        leaders=leaders,
        contraction_loss=3,
        by_theory=partial(FieldMaps, q, group.n - q),
    )


class FieldMaps(Codebook):
    """A code of polynomials or rational functions over GF(q), held without listing its words.

    With `infinity` = 0 the words are affine permutation polynomials of degree at most 4. With
    `infinity` = 1 they are rational functions on the projective line: those of degree 1 and 3, or
    all up to `degree` if that is given. The code is then shortened or contracted once for each of
    the `steps`.

    The cosets are too many to compare with each other. So it is only checked that they are distinct
    and consist of permutations, and the distance follows from the degree.
    """

    kind = "field maps"

    def __init__(
        self, q: int, infinity: int, steps: Sequence[str], degree: int | None = None
    ) -> None:
        self._parameters = {"q": q, "infinity": infinity, "steps": list(steps)}
        if degree is not None:
            self._parameters["degree"] = degree
        recipe = _field_maps(q, infinity, steps, degree)
        if recipe is None or (symmetry := recipe.symmetry()) is None:
            raise InputError(f"There is no code of field maps with {self._parameters}.")
        self._cosets, self._distance = OrbitCodebook(symmetry), recipe.d
        assert are_permutations(symmetry.representatives).all()
        if self._cosets.size != recipe.size:
            raise InputError(f"The code of field maps with {self._parameters} repeats its words.")
        self.n, self.size = recipe.n, self._cosets.size

    def definition(self) -> dict[str, Any]:
        return {"kind": self.kind, **self._parameters}

    def take(self, rows: Numbers) -> Words:
        return self._cosets.take(rows)

    def find(self, words: NDArray[Any]) -> Numbers:
        return self._cosets.find(words)

    def prove(self, metric: Metric, below: int) -> Proof | None:
        if not metric.counts_places:
            return self._cosets.prove(metric, below)
        return with_witness(self, metric, below, self._distance)


def _field_maps(q: int, infinity: int, steps: Sequence[str], degree: int | None) -> Cosets | None:
    """Return the recipe behind a `FieldMaps`, or None if there is no such code.

    The result is also None if the steps leave the code with no transitive group, or contract a code
    that is too large to list.
    """
    if degree is None:
        recipes = list(linear(q)) if 2 <= q <= MAX_LENGTH else []
    else:
        recipes = [r for r in rational_functions(q) if r.d == r.n - 2 * degree]
    recipe = next((r for r in recipes if r.by_theory and r.n == q + infinity), None)
    if recipe is None or len(steps) >= recipe.transitivity:
        return None
    for step in steps:
        if step not in (SHORTENED, CONTRACTED):
            return None
        recipe = recipe.fixing_last_symbol() if step == SHORTENED else recipe.cutting_last_symbol()
    return None if CONTRACTED in steps and recipe.size > max_words(recipe.n) else recipe


def _quartics(field: GaloisField) -> Iterator[Integers]:
    """Yield x^2, and each x^4 + a x^2 + b x whose only root is 0.

    In characteristic 2 these maps are additive, so having no other root makes them permutations.
    """
    yield field.power(2)
    for a, b in product(range(field.q), repeat=2):
        values = field.polynomial([1, 0, a, b, 0])
        if values[1:].all():
            yield values


def _cubics(field: GaloisField) -> Iterator[Integers]:
    """Yield one bijective rational function of degree 3 from each coset of PGL(2,q)."""
    q = field.q
    if q % 3 == 1:  # Rédei functions: x^3, with 0 and infinity moved to conjugates in GF(q^2)
        for trace in range(q):
            for norm in field.irreducible_constants(trace):
                constant = field.add[field.multiply[trace, trace], field.times(-1, norm)]
                yield field.ratio(
                    [1, 0, field.times(-3, norm), field.multiply[trace, norm]],
                    [0, field.times(3, 1), field.times(-3, trace), constant],
                )
    elif q % 3 == 2:  # x^3, after a map that sends two points of the line to 0 and infinity
        cube = np.append(field.power(3), q)
        for zero, pole in combinations(_linear_factors(q), 2):
            yield cube[field.ratio(zero, pole)]
    else:  # x^3 + c x where -c is not a square, after a map that sends one point to infinity
        for constant in field.irreducible_constants(0):
            cubic = np.append(field.polynomial([1, 0, constant, 0]), q)
            yield cubic
            yield from (cubic[field.ratio([0, 1], [1, b])] for b in range(q))


def _linear_factors(q: int) -> list[tuple[int, int]]:
    """Return the coefficients of a linear factor that vanishes at each point of the line."""
    return [(0, 1), *((1, b) for b in range(q))]
