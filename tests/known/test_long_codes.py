"""Rational functions of degree 4 and 5, and the interleaved product."""

import json
import math
import pickle
from itertools import combinations, product

import numpy as np
import pytest

import patui
from patui.codes import verifier
from patui.codes.code import Code
from patui.codes.codebook import ABSENT, ListedCodebook
from patui.codes.derived import Product
from patui.codes.instance import Instance
from patui.codes.interleaved import InterleavedProduct
from patui.codes.subsets import LinearSubsets, PowerSumSubsets
from patui.errors import PatuiError
from patui.known.available import best_available, best_construction, familiar
from patui.known.constructions.constant_weight import largest_subsets
from patui.known.constructions.linear import FieldMaps, rational_functions
from patui.known.definitions import read_definition
from patui.metrics import HAMMING
from tests.oracles import distance, is_code, min_distance

FIELDS = (11, 13, 16, 17, 19, 23, 25, 27, 29, 31, 32, 37, 41, 43, 47, 49, 53, 59, 61, 64)


def reread(code):
    return Code(read_definition(json.loads(json.dumps(code.codebook.definition()))))


def check_by_sampling(code, d):
    """Compare words from all over the code with each other, and with their neighbours in it."""
    starts = [(code.size - 300) * k // 7 for k in range(8)]
    words = np.concatenate([code[start : start + 300] for start in starts])
    assert (np.sort(words, axis=1) == np.arange(code.n)).all()
    for row in range(0, len(words), 25):
        assert np.sort((words != words[row]).sum(axis=1))[1] >= d
    assert [code.index(code[start]) for start in starts] == starts


@pytest.mark.parametrize("q", FIELDS)
def test_there_are_as_many_rational_functions_as_the_paper_counts(q):
    sizes = {(r.n - r.d) // 2: r.size for r in rational_functions(q)}
    group = q**3 - q
    assert sizes[4] > group**2 // 3
    assert (5 in sizes) == (13 <= q <= 32)
    if 5 in sizes:
        assert sizes[5] - sizes[4] > group**2 * q // 2


def test_the_quartics_are_those_that_brute_force_finds():
    """A coset has one function that fixes 0, 1 and infinity. Try all of them over GF(11)."""
    q, x = 11, np.arange(11)
    polynomials = np.array(list(product(range(q), repeat=4))) @ x ** np.arange(4)[:, None] % q
    inverse = np.array([0, *(pow(k, -1, q) for k in range(1, q))])
    found = set()
    for below in polynomials[polynomials.all(axis=1) & (polynomials[:, 0] == 1)]:
        values = polynomials[polynomials[:, 1] == below[1]] * x * inverse[below] % q
        found |= set(map(bytes, values[(np.sort(values) == x).all(axis=1)].astype(np.uint8)))
    code = Code(FieldMaps(q, 1, [], degree=4))
    assert code.size == len(found) * (q**3 - q)
    assert all([*(q - 1 - value for value in values[::-1]), q] in code for values in found)


@pytest.mark.parametrize(("q", "degree", "steps"), [(11, 4, 1), (13, 4, 2), (13, 5, 2), (16, 4, 2)])
def test_rational_functions_have_their_distance_word_by_word(q, degree, steps):
    book = FieldMaps(q, 1, ["shortened"] * steps, degree)
    assert Code(book.words).min_distance == book.prove(HAMMING, q).floor == q + 1 - 2 * degree


@pytest.mark.parametrize(
    ("n", "d", "least"),
    [
        (17, 9, 5_548_800), (18, 10, 7_990_272), (20, 12, 15_595_200), (26, 18, 81_120_000),
        (28, 20, 128_786_112), (30, 22, 197_803_200), (32, 24, 295_219_200),
        (33, 25, 357_215_232), (20, 10, 444_463_200), (24, 14, 1_695_982_464),
        (26, 16, 3_042_000_000), (28, 18, 5_215_837_536), (30, 20, 8_604_439_200),
        (32, 22, 13_727_692_800), (33, 23, 17_146_331_136),
        (20, 4, 3.5e14), (24, 4, 4.9e19), (32, 4, 1.4e29), (64, 4, 1.7e75),
        (20, 5, 3.4e11), (24, 5, 1.8e16), (32, 5, 3.5e25), (64, 5, 5.2e65),
        (20, 6, 4.5e10), (24, 6, 6.9e14), (32, 6, 3.8e23), (64, 6, 6.1e61),
        (24, 8, 2576 * 95_040**2),
    ],
)  # fmt: skip
def test_the_sizes_that_the_literature_gives_are_available(n, d, least):
    assert patui.bounds(n, d).available >= least


@pytest.mark.parametrize(
    ("n", "d"),
    [(17, 9), (19, 10), (23, 11), (26, 16), (65, 57), (20, 4), (21, 5), (24, 8), (33, 12), (64, 6),
     (63, 20), (100, 4)],
)  # fmt: skip
def test_a_long_code_passes_sampling_and_carries_data(n, d):
    made = best_available(Instance(n, d)).make()
    code = reread(made)
    code.verify(d)
    check_by_sampling(code, d)
    sent = patui.encode(made, b"long words")
    sent[0, :2] = sent[0, 1]  # one wrong symbol
    assert patui.decode(code, sent) == b"long words"


def test_listed_rational_functions_take_their_distance_from_the_degree():
    code = best_construction(Instance(17, 11)).make()
    assert code.listable and code.codebook.prove(HAMMING, 11).floor == 11
    assert code.min_distance == Code(code.words).min_distance == 11


def test_listed_rational_functions_can_be_pickled():
    code = best_construction(Instance(17, 11)).make()
    assert pickle.loads(pickle.dumps(code)) == code


@pytest.mark.parametrize(("n", "weight", "d"), [(9, 4, 4), (12, 5, 4), (13, 6, 5), (16, 6, 6)])
def test_power_sums_number_every_subset_of_their_class(n, weight, d):
    modulus, powers = (n, [1]) if d == 4 else (17, [1, 2])
    every = sorted(combinations(range(n), weight), key=lambda s: sum(2**i for i in s))
    sums = [[sum(i**k for i in subset) % modulus for k in powers] for subset in every]
    subsets = PowerSumSubsets(n, weight, modulus, sums[100])
    masks = np.array([[i in subset for i in range(n)] for subset in every])
    inside = np.array([each == sums[100] for each in sums])
    assert np.array_equal(subsets.take(np.arange(subsets.size)), masks[inside])
    assert np.array_equal(subsets.find(masks), np.where(inside, inside.cumsum() - 1, ABSENT))
    assert min_distance(masks[inside]) >= subsets.distance >= d


@pytest.mark.parametrize("d", [4, 5, 7, 9, 12, 16, 21, 32])
def test_the_chosen_subsets_have_their_size_weight_and_distance(d):
    for n in sorted({min(3 * d, 64), min(3 * d + 1, 64), 64}):
        for weight in {d, n // 2}:
            choice = largest_subsets(n, weight, d)
            subsets = choice.make()
            assert subsets.size == choice.size > 1
            rows = np.unique(np.linspace(0, subsets.size - 1, 60).astype(int) % subsets.size)
            masks = subsets.take(rows)
            assert (masks.sum(axis=1) == weight).all()
            assert min_distance(masks) >= subsets.distance >= d
            assert np.array_equal(subsets.find(masks), rows)


def test_the_golay_code_and_an_average_class_are_reached():
    assert [largest_subsets(24, weight, 8).size for weight in (8, 12)] == [759, 2576]
    assert largest_subsets(64, 32, 6).size >= math.comb(64, 32) / 67**2


@pytest.mark.parametrize(
    ("a", "b", "d", "subsets", "least"),
    [
        (4, 5, 4, lambda: PowerSumSubsets(9, 4, 9, [0]), 4),
        (5, 6, 5, lambda: PowerSumSubsets(11, 5, 11, [0, 0]), 5),
        (6, 6, 6, lambda: PowerSumSubsets(12, 6, 12, [3]), 4),
        (4, 4, 4, lambda: LinearSubsets(8, 4, [0x0F, 0x33, 0x55, 0xFF], 0), 4),
    ],
)
def test_an_interleaved_product_is_what_brute_force_says(a, b, d, subsets, least, monkeypatch):
    factors = [ListedCodebook(best_available(Instance(m, d)).make(4).words) for m in (a, b)]
    book = InterleavedProduct(Product(factors), subsets())
    words = book.words
    assert len(words) == 16 * subsets().size
    assert is_code(words[:40], a + b, least)
    closest = min((words[:row] != words[row]).sum(axis=1).min() for row in range(1, len(words)))
    assert np.array_equal(reread(Code(book)).words, words)
    assert book.find(words).tolist() == list(range(book.size))
    strangers = np.random.default_rng(0).permuted(words, axis=1)
    assert np.array_equal(book.find(strangers), ListedCodebook(words).find(strangers))
    monkeypatch.setattr(verifier, "_PLAIN_SYMBOLS", 1000)
    for below in range(1, book.n + 2):
        floor, pair = book.prove(HAMMING, below)
        assert floor == min(least, below) <= closest
        assert pair is None or distance(words[pair.first], words[pair.second]) == pair.distance


SQUARE = {"kind": "list", "words": [[0, 1, 2, 3], [1, 0, 3, 2]]}
SUMS = {"kind": "power sums", "modulus": 8, "sums": [2]}
LINEAR = {"kind": "linear", "basis": ["f", "33"], "offset": "0"}


@pytest.mark.parametrize(
    ("positions", "times", "message"),
    [
        (SUMS, 3, "two factors"),
        (SUMS | {"modulus": 7}, 2, "modulus must be from 8"),
        (SUMS | {"modulus": 10**9}, 2, "modulus must be from 8"),
        (SUMS | {"sums": [0, 0]}, 2, "a prime"),
        (SUMS | {"sums": [8]}, 2, "one or two sums"),
        (SUMS | {"sums": [1.5]}, 2, "damaged"),
        (SUMS | {"kind": "other"}, 2, "unknown kind"),
        (LINEAR | {"basis": ["100"]}, 2, "below 2\\^8"),
        (LINEAR | {"basis": ["1"] * 40}, 2, "1 to 18 basis words"),
        (LINEAR | {"basis": [15]}, 2, "damaged"),
        (LINEAR | {"offset": "1"}, 2, "No subset"),
        ([], 2, "damaged"),
    ],
)
def test_a_false_interleaving_is_refused(positions, times, message):
    factors = [{"times": times, "of": SQUARE}]
    with pytest.raises(PatuiError, match=message):
        read_definition({"kind": "interleaved product", "factors": factors, "positions": positions})


@pytest.mark.parametrize(("q", "infinity", "degree"), [(37, 1, 5), (17, 0, 4), (17, 1, 6)])
def test_rational_functions_that_patui_lacks_are_refused(q, infinity, degree):
    with pytest.raises(PatuiError, match="no code of field maps"):
        FieldMaps(q, infinity, [], degree)


def test_rational_functions_contracted_until_they_repeat_are_refused():
    with pytest.raises(PatuiError, match="repeats its words"):
        FieldMaps(11, 1, ["contracted"] * 2, 4)


def test_a_definition_cannot_ask_for_many_large_tables():
    with pytest.raises(PatuiError, match="shorter factor must come first"):
        PowerSumSubsets(64, 62, 67, [0, 0])
    long = {"times": 1, "of": {"kind": "lengthened", "n": 200, "of": SQUARE}}
    with pytest.raises(PatuiError, match="400"):  # so the third factor is never read
        read_definition({"kind": "product", "factors": [long, long, {"times": 1, "of": None}]})


def test_a_request_that_release_1_1_could_meet_keeps_its_code():
    instance = Instance(17, 9)
    assert familiar(instance, 10**6).origin == "catalogue entry (16,9), lengthened"
    assert "degree 4 or less" in familiar(instance, 2 * 10**6).origin
