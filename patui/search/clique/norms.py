"""How far a word is from the identity, in the distances of rank modulation.

Each is unchanged by relabelling the symbols of two orderings, so u and v are as far apart as
inverse(u)[v] is from the identity. Words here are 16 bytes each, of which the first n count.
"""

from patui.arrays import Integers, Word, Words
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount

NORMS = ("kendall", "chebyshev", "ulam")
_KENDALL, _CHEBYSHEV, _ULAM = range(len(NORMS))


@inlined
def _inversions(word: Word, n: int) -> int:
    seen = count = 0
    for position in range(n):
        count += popcount(seen >> (word[position] & 15))
        seen |= 1 << (word[position] & 15)
    return count


@inlined
def _largest_displacement(word: Word, n: int) -> int:
    largest = 0
    for position in range(n):
        largest = max(largest, abs(word[position] - position))
    return largest


@inlined
def _moves_to_sort(word: Word, n: int) -> int:
    """Patience sorting, with the top of each pile as a bit."""
    tops = 0
    for position in range(n):
        card = 1 << (word[position] & 15)
        larger = tops & -card
        tops ^= larger & -larger | card
    return n - popcount(tops)


@kernel
def measure(norm: int, words: Words, n: int, distances: Integers) -> None:
    for row in range(len(words)):
        if norm == _KENDALL:
            distances[row] = _inversions(words[row], n)
        elif norm == _CHEBYSHEV:
            distances[row] = _largest_displacement(words[row], n)
        else:
            distances[row] = _moves_to_sort(words[row], n)
