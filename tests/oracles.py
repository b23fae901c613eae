"""Plain-Python definitions that share nothing with the package."""

from functools import cache
from itertools import combinations

import numpy as np


def distance(first, second):
    return sum(a != b for a, b in zip(first, second, strict=True))


def distances(words, metric="hamming"):
    return {DISTANCES[metric](*pair) for pair in combinations(np.asarray(words).tolist(), 2)}


def min_distance(words):
    return min(distances(words), default=None)


def is_code(words, n, d, equidistant=False, metric="hamming"):
    if any(sorted(word) != list(range(n)) for word in np.asarray(words).tolist()):
        return False
    return all(found == d if equidistant else found >= d for found in distances(words, metric))


def kendall(first, second):
    place = {symbol: index for index, symbol in enumerate(second)}
    return sum(place[a] > place[b] for a, b in combinations(first, 2))


def chebyshev(first, second):
    return max(abs(int(a) - int(b)) for a, b in zip(first, second, strict=True))


def ulam(first, second):
    """By the textbook table of longest common subsequences."""
    above = [0] * (len(second) + 1)
    for a in first:
        row = [0]
        for index, b in enumerate(second):
            row.append(above[index] + 1 if a == b else max(row[-1], above[index + 1]))
        above = row
    return len(first) - above[-1]


DISTANCES = {"hamming": distance, "kendall": kendall, "chebyshev": chebyshev, "ulam": ulam}


def least_distance(words, metric):
    pairs = combinations(np.asarray(words).tolist(), 2)
    return min((DISTANCES[metric](*pair) for pair in pairs), default=None)


def most_weight(sets, fits):
    """The most words in a union of these sets of words, of which every two must fit."""
    beside = [
        {j for j, other in enumerate(sets[:i]) if all(fits(own[0], word) for word in other)}
        for i, own in enumerate(sets)
    ]

    @cache
    def most(left):
        return max((len(sets[i]) + most(left & beside[i]) for i in left), default=0)

    return most(frozenset(range(len(sets))))
