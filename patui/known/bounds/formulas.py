"""Bounds in exact integers, beyond those that every metric has."""

import math
from collections.abc import Iterator
from itertools import count

from patui.algebra.fields import factorise
from patui.codes.instance import Instance
from patui.known.available import best_construction
from patui.known.bounds.evidence import Bound
from patui.limits import MAX_LENGTH
from patui.metrics.metric import factorial


def reed_solomon(n: int, d: int) -> int:
    """A lower bound: the permutations fall into q^(d-2) cosets of a Reed-Solomon code over GF(q).

    One check fewer than d - 1 is enough, since the sum of a word's symbols is fixed.
    """
    q = next(q for q in count(n) if len(factorise(q)) == 1)
    return -(-factorial(n) // math.prod([q] * (d - 2)))


def existence_bounds(instance: Instance) -> Iterator[Bound]:
    """Hamming codes that are proven to exist, though patui does not make them.

    No construction that shortening can leave out has n^5 words, so four steps are enough.
    """
    if instance.equidistant:
        return
    n, d = instance.n, instance.d
    yield Bound(reed_solomon(n, d), "a coset of a Reed-Solomon code")
    for shorter in range(max(2, d, n - 2), n):  # just past a prime power, q leaps
        size = reed_solomon(shorter, d)
        yield Bound(size, f"from ({shorter},{d}), a coset of a Reed-Solomon code")
    for longer in range(n + 1, min(n + 4, MAX_LENGTH) + 1):
        code = best_construction(Instance(longer, d))
        size = -(-code.size // math.perm(longer, longer - n))
        yield Bound(size, f"from ({longer},{d}), {code.origin}")


def equidistant_bounds(instance: Instance) -> Iterator[Bound]:
    """Upper bounds for equidistant Hamming codes.

    The words' permutation matrices have the Gram matrix d * I + (n - d) * J, which is regular, so
    they are independent in the span of all permutation matrices, of dimension (n - 1)^2 + 1.
    """
    if instance.equidistant:
        yield Bound((instance.n - 1) ** 2 + 1, "rank of the permutation matrices")
        if instance.d == 1:
            yield Bound(1, "no two permutations are at distance 1")
        if instance.d == 2:
            yield Bound(2, "permutations at distance 2 differ in parity")


def log10_subsets(n: int, size: int) -> float:
    """The decimal logarithm of C(n!, size), the number of sets of `size` words.

    It is infinite where even the logarithm is too large for a float, which needs n > 170.
    """
    total = factorial(n)
    size = min(size, total - size)
    if size <= 100:
        return math.log10(math.comb(total, size))
    # Stirling's series, arranged so that no two huge terms cancel and no huge integer is a float.
    share = size / total
    per_word = math.log(total) - math.log(size)
    per_word += -(1 - share) * math.log1p(-share) / share if share > 1e-15 else 1
    correction = (math.log(2 * math.pi * (1 - share)) + math.log(size)) / 2
    correction += (1 / size + 1 / (total - size) - 1 / total) / 12
    return (size * per_word - correction) / math.log(10) if size < 10**305 else math.inf
