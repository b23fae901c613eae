"""The bounds that a formula gives, in exact integers."""

import math
from functools import cache
from itertools import accumulate, count

from patui.algebra.fields import factorise

factorial = cache(math.factorial)


@cache
def _ball_sizes(n: int) -> tuple[int, ...]:
    """For each radius, how many permutations lie within it of a given one."""
    derangements = [1, 0]
    for k in range(2, n + 1):
        derangements.append((k - 1) * (derangements[-1] + derangements[-2]))
    return tuple(accumulate(math.comb(n, k) * derangements[k] for k in range(n + 1)))


def gilbert_varshamov(n: int, d: int) -> int:
    """A lower bound: while balls of radius d - 1 leave a word uncovered, it can be added."""
    return -(-factorial(n) // _ball_sizes(n)[d - 1])


def reed_solomon(n: int, d: int) -> int:
    """A lower bound: the permutations fall into q^(d-2) cosets of a Reed-Solomon code over GF(q).

    One check fewer than d - 1 is enough, since the sum of a word's symbols is fixed.
    """
    q = next(q for q in count(n) if len(factorise(q)) == 1)
    return -(-factorial(n) // math.prod([q] * (d - 2)))


def sphere_packing(n: int, d: int) -> int:
    """An upper bound: balls of radius (d - 1) // 2 around the words do not meet."""
    return factorial(n) // _ball_sizes(n)[(d - 1) // 2]


def deza_frankl(n: int, d: int) -> int:
    """An upper bound: no two words start with the same n - d + 1 symbols."""
    return factorial(n) // factorial(d - 1)


def equidistant_rank(n: int) -> int:
    """An upper bound for equidistant codes.

    The words' permutation matrices have the Gram matrix d * I + (n - d) * J, which is regular, so
    they are independent in the span of all permutation matrices. This is its dimension.
    """
    return (n - 1) ** 2 + 1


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
