"""Proving the Hamming distance of a large array of words by guessing a group behind it.

A translation is a relabelling of the symbols, applied to every word. For any group H of them, the
code lies in the union of the cosets H w of its words, so its distance is at least that of the
union. Relabelling preserves distances, so one word of each coset can stand for the rest. The bound
is good if H maps the code nearly to itself. A poor guess at H makes it slow or weak, but never
wrong.

This is what makes long codes quick to verify, with their rows in any order. It works for a group,
any subset of one, a few of its cosets, and the codes made from those by shortening, lengthening and
contraction.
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
from patui.pulse import pulsing, reporting

_MAX_ORDER = 10**9
"""A candidate translation is rejected if it would make the group's order larger than this."""

_MAX_FAILURES = 4
"""No more candidates are tried after this many rejections, which limits the time wasted."""

_PROBES_OF_ALL = 3
"""Each candidate is first applied to this many random words, to see if they stay in the code."""

_PROBES_OF_FEW = 200
"""The candidates on the shortlist are then ranked by a test on this many words."""

_SHORTLIST = 48
"""How many of the best candidates from the first test go on the shortlist."""

_RANDOM_EXTRAS = 4
"""How many candidates are added to the shortlist at random."""

_FILTER_ENTRIES_PER_WORD = 64
"""The size of the hash table that tests membership. About 1 in 64 other words passes by chance."""

_MAX_FILTER_ENTRIES = 2**27
"""This limits the memory of that table to 128 MB."""


def floors(words: Words, seconds: float) -> Iterator[tuple[int, int]]:
    """Yield proven lower bounds on the distance, each with a row that may be in a pair so close.

    The words must be distinct. A group is skipped if using it would take longer than `seconds`.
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
    """Return relabellings that seem to map many codewords to codewords, the best first.

    The candidates are the relabellings that turn the first word into another word of the code.
    """
    random = np.random.default_rng(0)
    size, n = words.shape
    undo, weights = np.argsort(words[0]), fingerprint_weights(n)
    known = np.zeros(min(_FILTER_ENTRIES_PER_WORD * size, _MAX_FILTER_ENTRIES) + 1, np.bool_)
    known[fingerprints(words) % len(known)] = True

    def keeps(candidates: Words, probes: int) -> Integers:
        kept = np.zeros(len(candidates), np.int64)
        for probe in words[random.integers(size, size=probes)]:
            # The fingerprint of candidate[undo[probe]], without making that word.
            images = fingerprints(candidates, weights[np.argsort(undo[probe])])
            kept += known[images % len(known)]
        return kept

    ranking = np.argsort(-keeps(words, _PROBES_OF_ALL) + random.random(size) / 2)
    shortlist = words[
        np.concatenate((ranking[:_SHORTLIST], random.integers(size, size=_RANDOM_EXTRAS)))
    ]
    return shortlist[np.argsort(-keeps(shortlist, _PROBES_OF_FEW), kind="stable")][:, undo]


def _nested_groups(n: int, candidates: Words) -> list[SymbolGroup]:
    """Return ever larger groups, by adding each candidate that keeps the order within the limit."""
    generators: list[Words] = []
    groups, failures = [StabiliserChain(n, [])], 0
    for candidate in pulsing(candidates):
        if failures < _MAX_FAILURES and candidate not in groups[-1]:
            try:
                groups.append(StabiliserChain(n, [*generators, candidate], _MAX_ORDER))
                generators.append(candidate)
            except GroupTooLargeError:
                failures += 1
    return [SymbolGroup(n, generators[:count]) for count in range(1, len(groups))]


def _between_cosets(group: SymbolGroup, words: Words, rows: Integers) -> Iterator[tuple[int, int]]:
    """Yield, for each of `rows` but the first, its coset's distance from the earlier cosets.

    Each distance comes with its row.
    """
    if len(rows) == 1:
        return
    elements = products(group.transversals, group.order)
    leaders = words[rows]
    # The kernel is vectorised over the columns, so the longer of the two lists goes there.
    few_cosets = len(leaders) <= len(elements)
    columns = np.ascontiguousarray((elements if few_cosets else leaders).T)
    for index in reporting(range(1, len(leaders))):
        if few_cosets:
            most = _most_agreements(leaders[:index], columns[leaders[index]], len(elements))
        else:
            most = _most_agreements(elements.take(leaders[index], axis=1), columns, index)
        yield group.n - most, int(rows[index])


def _most_agreements(words: Words, columns: Bytes, count: int) -> int:
    tile = np.empty(TILE, np.uint8)
    starts = pulsing(range(0, count, TILE))
    return max(most_agreements(words, columns, start, tile[: count - start]) for start in starts)
