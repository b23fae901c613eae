"""Prove a distance by finding a group of relabellings of the symbols that nearly keeps the code.

For any such group H, the code lies in the union of the cosets H w of its words, so it has at least
that union's distance. Relabelling keeps distances, so one word of each coset stands for the rest.
A poor guess at H can therefore make the bound slow or weak, but never wrong.

This is what makes long codes quick: a group, any part of one, a few of its cosets, and what
shortening, lengthening and contraction make of those, with the rows in any order.
"""

import math
from collections.abc import Iterator

import numpy as np

from patui.algebra.cosets import SymbolGroup
from patui.algebra.groups import GroupTooLargeError, StabiliserChain
from patui.algebra.words import fingerprint_weights, fingerprints, first_occurrences, products
from patui.arrays import Integers, Words
from patui.limits import max_words
from patui.metrics.hamming.kernels import SECONDS_A_SYMBOL, TILE, Bytes, most_agreements

_MAX_ORDER = 10**9
_MAX_FAILURES = 4
_PROBES_OF_ALL = 3
_PROBES_OF_FEW = 200
_SHORTLIST = 48


def floors(words: Words, seconds: float) -> Iterator[tuple[int, int]]:
    """Proven lower bounds on the distance, each with a row that may attain it.

    The words must be distinct. Groups that would take longer than `seconds` are passed over.
    """
    size, n = words.shape

    def affordable(cosets: int, order: int) -> bool:
        listable = cosets == 1 or order <= max_words(n)
        return listable and math.comb(cosets, 2) * order * n * SECONDS_A_SYMBOL < seconds

    for group in reversed(_nested_groups(n, _likely_translations(words))):
        if not affordable(-(-size // group.order), group.order):
            continue
        if (least := group.least_moving(max_words(n))) is not None:
            inner = int((least[0] != np.arange(n)).sum())
            rows = first_occurrences(group.leaders(words))
            if affordable(len(rows), group.order):
                yield min([(inner, 0), *_between_cosets(group, words, rows)])


def _likely_translations(words: Words) -> Words:
    """Relabellings that turn the first word into another, those that keep most words first."""
    random = np.random.default_rng(0)
    size, n = words.shape
    undo, weights = np.argsort(words[0]), fingerprint_weights(n)
    known = np.zeros(min(64 * size, 2**27) + 1, np.bool_)  # wrongly true now and then
    known[fingerprints(words) % len(known)] = True

    def keeps(candidates: Words, probes: int) -> Integers:
        kept = np.zeros(len(candidates), np.int64)
        for probe in words[random.integers(size, size=probes)]:
            # The fingerprint of candidate[undo[probe]], without making that word.
            images = fingerprints(candidates, weights[np.argsort(undo[probe])])
            kept += known[images % len(known)]
        return kept

    ranking = np.argsort(-keeps(words, _PROBES_OF_ALL) + random.random(size) / 2)
    shortlist = words[np.concatenate((ranking[:_SHORTLIST], random.integers(size, size=4)))]
    return shortlist[np.argsort(-keeps(shortlist, _PROBES_OF_FEW), kind="stable")][:, undo]


def _nested_groups(n: int, candidates: Words) -> list[SymbolGroup]:
    """Ever larger groups, taking in each candidate that does not make the group huge."""
    generators: list[Words] = []
    groups, failures = [StabiliserChain(n, [])], 0
    for candidate in candidates:
        if failures < _MAX_FAILURES and candidate not in groups[-1]:
            try:
                groups.append(StabiliserChain(n, [*generators, candidate], _MAX_ORDER))
                generators.append(candidate)
            except GroupTooLargeError:
                failures += 1
    return [SymbolGroup(n, generators[:count]) for count in range(1, len(groups))]


def _between_cosets(group: SymbolGroup, words: Words, rows: Integers) -> Iterator[tuple[int, int]]:
    """For each of the rows but the first, the distance from its coset to the earlier ones."""
    if len(rows) == 1:
        return
    elements = products(group.transversals, group.order)
    leaders = words[rows]
    # The longer of the two lists goes in columns, where the vector instructions are.
    few_cosets = len(leaders) <= len(elements)
    columns = np.ascontiguousarray((elements if few_cosets else leaders).T)
    for index in range(1, len(leaders)):
        if few_cosets:
            most = _most_agreements(leaders[:index], columns[leaders[index]], len(elements))
        else:
            most = _most_agreements(elements.take(leaders[index], axis=1), columns, index)
        yield group.n - most, int(rows[index])


def _most_agreements(words: Words, columns: Bytes, count: int) -> int:
    tile = np.empty(TILE, np.uint8)
    starts = range(0, count, TILE)
    return max(most_agreements(words, columns, start, tile[: count - start]) for start in starts)
