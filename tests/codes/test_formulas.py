"""Each formula code against brute force: its size, distance, numbering and correction."""

import json
import math
import random
from itertools import combinations, permutations

import numpy as np
import pytest

from patui.arrays import number_type
from patui.codes.code import Code
from patui.codes.codebook import ABSENT
from patui.codes.formulas import FORMULAS, stretched
from patui.codes.formulas.chebyshev import EvenTriples, Interleaved, Prefixed, Residue
from patui.codes.formulas.checksum import Checksum
from patui.codes.formulas.formula import AllWords, WordList
from patui.codes.formulas.kendall import Even, Inserted, Systematic
from patui.codes.formulas.lee import Lee
from patui.codes.formulas.ulam import Joined, Levenshtein, Separated, ThreeClasses
from patui.errors import InputError, PatuiError
from patui.known.definitions import read_definition
from patui.metrics import CHEBYSHEV, HAMMING, KENDALL, ULAM
from tests.oracles import DISTANCES, least_distance


def greedy(metric, n, d):
    words = []
    for word in permutations(range(n)):
        if all(DISTANCES[metric](word, other) >= d for other in words):
            words.append(word)
    return WordList(metric, Code(words).codebook)


KENDALL_5_3, CHEBYSHEV_5_3, ULAM_5_3 = (greedy(m, 5, 3) for m in (KENDALL, CHEBYSHEV, ULAM))

SMALL = [
    (AllWords(KENDALL, 4), 24, 1),
    (AllWords(CHEBYSHEV, 4), 24, 1),
    (Even(5), 60, 2),
    *((Checksum(n, 3), size, 3) for n, size in ((4, 4), (5, 14), (6, 66))),
    (Checksum(6, 4), 40, 4),
    (Checksum(7, 5), 30, 5),
    (Checksum(7, 6), 21, 6),
    (Checksum(8, 7), 9, 7),
    *((Systematic(n), math.factorial(n - 2), 3) for n in (4, 5, 6, 7)),
    (Lee(7, 2, 1), 20, 4),
    (Lee(13, 1, 2), 60, 8),
    (Inserted(7, 3, KENDALL_5_3), 6 * KENDALL_5_3.size, 3),
    (stretched(11, KENDALL_5_3), KENDALL_5_3.size, 12),
    (Residue(7, 3), 24, 3),
    (Residue(6, 4), 4, 4),
    *((EvenTriples(n), math.factorial(n) // 2 ** (n // 2), 2) for n in (3, 4, 5, 6)),
    (Interleaved(7, 2, [EvenTriples(3), EvenTriples(4)]), 18, 4),
    (Interleaved(10, 2, [CHEBYSHEV_5_3]), CHEBYSHEV_5_3.size**2, 6),
    (Prefixed(7, 3, CHEBYSHEV_5_3), 6 * CHEBYSHEV_5_3.size, 3),
    *((Levenshtein(n), math.factorial(n - 1), 2) for n in (3, 4, 5, 6)),
    (ThreeClasses(7), 3, 3),
    (ThreeClasses(10), 108, 3),
    (Joined(11, [5, 5], [ULAM_5_3]), ULAM_5_3.size**2, 3),
    (stretched(9, Levenshtein(4)), 6, 4),
    (Separated(10, greedy(HAMMING, 5, 4)), greedy(HAMMING, 5, 4).size, 4),
]
LARGE = [
    *(Checksum(n, d) for n, d in ((256, 3), (64, 3), (41, 4), (20, 5), (12, 8))),
    *(Systematic(n) for n in (8, 62, 253)),
    *(Lee(*rest) for rest in ((256, 3, 1), (100, 20, 1), (70, 5, 3), (16, 4, 1))),
    Inserted(256, 3, KENDALL_5_3),
    stretched(256, KENDALL_5_3),
    *(Residue(256, d) for d in (3, 8, 200)),
    Interleaved(256, 3, [EvenTriples(85), EvenTriples(86)]),
    Interleaved(41, 2, [Prefixed(n, 3, CHEBYSHEV_5_3) for n in (20, 21)]),
    Prefixed(256, 6, Interleaved(30, 3, [EvenTriples(10)])),
    *(Levenshtein(256), ThreeClasses(256), Even(256), EvenTriples(256), AllWords(ULAM, 256)),
    *(stretched(256, part) for part in (Levenshtein(85), ThreeClasses(128))),
    Joined(256, [5] * 51, [ULAM_5_3]),
]


def label(value):
    return f"{value.kind}-{value.n}-{value.d}" if hasattr(value, "kind") else None


def damaged(word, metric, errors, chance):
    """A permutation that is at most so far away, and mostly just that far."""
    word = word.tolist()
    if metric == CHEBYSHEV:
        cells, start = list(np.argsort(word)), -chance.randrange(errors + 1)
        for first in range(start, len(word), errors + 1):
            run = slice(max(0, first), first + errors + 1)
            cells[run] = cells[run][:: chance.choice([-1, -1, 1])]
        return np.argsort(cells)
    for _ in range(errors):
        place = chance.randrange(len(word) - 1)
        word.insert(
            place + 1 if metric == KENDALL else chance.randrange(len(word)), word.pop(place)
        )
    return word


def test_every_kind_is_tried():
    assert {book.kind for book, *_ in SMALL} | {WordList.kind} == set(FORMULAS)


@pytest.mark.parametrize(("book", "size", "d"), SMALL, ids=label)
def test_a_small_code_has_its_size_and_distance(book, size, d):
    assert (book.size, book.d) == (size, d)
    assert least_distance(Code(book.words), book.metric) >= d
    assert book.find(book.words).tolist() == list(range(size))


@pytest.mark.parametrize("book", [book for book, *_ in SMALL if book.n < 8], ids=label)
def test_every_permutation_is_corrected_or_refused(book):
    everything = np.array(list(permutations(range(book.n))), np.uint8)
    table = np.array([book.metric.distances(everything, word) for word in book.words])
    for found, radius in (
        (book.find(everything), 0),
        (book.nearest(everything), (book.d - 1) // 2),
    ):
        assert (found == np.where(table.min(axis=0) <= radius, table.argmin(axis=0), ABSENT)).all()


@pytest.mark.parametrize("book", [*LARGE, *(b for b, *_ in SMALL if b.n > 7)], ids=label)
def test_a_long_word_is_numbered_and_corrected(book):
    chance = random.Random(book.n)
    rows = [0, book.size - 1, *(chance.randrange(book.size) for _ in range(20))]
    words = Code(book.take(np.array(rows, number_type(book.size)))).words
    assert book.find(words).tolist() == rows
    received = [damaged(word, book.metric, (book.d - 1) // 2, chance) for word in words]
    assert book.nearest(np.array(received, np.uint8)).tolist() == rows
    again = read_definition(json.loads(json.dumps(book.definition())))
    assert (again[rows[-1]] == words[-1]).all()
    Code(again, metric=book.metric).verify(book.d)


@pytest.mark.parametrize(
    "book", [b for b in (*LARGE, *(b for b, *_ in SMALL)) if b.metric == ULAM], ids=label
)
def test_lost_symbols_are_restored_up_to_the_limit(book):
    chance = random.Random(book.n)
    for lost in [*range(book.d), book.d - 1, book.d - 1]:
        row = chance.randrange(book.size)
        assert book.restore(np.delete(book[row], chance.sample(range(book.n), lost))) == row
    assert book.restore(book[0][book.d :]) == ABSENT


def test_three_classes_survive_every_move_and_every_two_losses():
    book = ThreeClasses(10)
    word = book[77].tolist()
    for out, into in permutations(range(10), 2):
        moved = word[:out] + word[out + 1 :]
        moved.insert(into, word[out])
        assert book.nearest(np.array([moved], np.uint8)) == [77]
    assert {book.restore(np.delete(book[77], pair)) for pair in combinations(range(10), 2)} == {77}


def test_the_systematic_and_residue_codes_are_as_published():
    for word in Systematic(7).words.tolist():
        message = [symbol for symbol in word if symbol < 5]
        rebuilt = list(message)
        for e in (1, 2):
            check = sum((2 * i + 1) ** e * (w + 1) for i, w in enumerate(message)) % 5
            rebuilt.insert(check, 4 + e)
        assert rebuilt == word
    assert (Residue(8, 3).words % 3 == np.arange(8) % 3).all()


@pytest.mark.parametrize(
    "definition",
    [
        {"kind": "systematic", "n": 10},
        {"kind": "residue", "n": 9, "d": 0},
        {"kind": "residue", "n": 10**9, "d": 3},
        {"kind": "checksum", "n": 256, "d": 7},
        {"kind": "lee", "n": 9, "checks": 10**9, "width": 1},
        {"kind": "inserted", "n": 9, "step": 2, "part": {"kind": "levenshtein", "n": 5}},
        {"kind": "inserted", "n": 9, "step": 2, "part": {"kind": "list", "words": [[0, 1]]}},
        {"kind": "interleaved", "n": 9, "classes": 2, "parts": [{"kind": "triples", "n": 5}]},
        {"kind": "joined", "n": 9, "lengths": "ab", "parts": []},
        {"kind": "measured", "metric": "ulam", "of": {"kind": "list", "words": [[0, 1], [0, 1]]}},
    ],
)
def test_a_definition_that_breaks_the_premises_is_refused(definition):
    with pytest.raises(InputError):
        read_definition(definition)


def test_a_distance_is_never_taken_on_trust(monkeypatch):
    weak = Code(Inserted(40, 5, KENDALL_5_3), metric=KENDALL)
    with pytest.raises(PatuiError, match="distance 3"):
        weak.verify(4)
    with pytest.raises(InputError, match="proves nothing about the Ulam"):
        Code(Even(40), metric=ULAM).verify(2)
    monkeypatch.setattr(Even, "d", 3)
    with pytest.raises(PatuiError, match="distance 2"):
        Code(Even(40), metric=KENDALL).verify(3)


@pytest.mark.parametrize(("n", "d"), [(4, 3), (7, 3), (8, 4), (9, 5), (9, 6), (10, 7), (11, 8)])
def test_a_checksum_code_is_listed_in_the_order_in_which_it_is_numbered(n, d):
    code = Checksum(n, d)
    assert code.words.tolist() == code.take(np.arange(code.size)).tolist()
