import itertools

import numpy as np
import pytest

from patui.channel.coding import decode, encode
from patui.channel.lookup import look_up
from patui.channel.nearest import nearest
from patui.channel.outcomes import ERASED, TIE, UNCORRECTABLE
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import InputError
from patui.known.available import best_construction
from patui.known.named import construct
from tests.oracles import min_distance


def affine(p):
    """The maps x -> ax + b modulo a prime, which are p - 1 apart."""
    return Code([[(a * x + b) % p for x in range(p)] for a in range(1, p) for b in range(p)])


def cyclic(n):
    return Code([np.roll(np.arange(n), shift) for shift in range(n)])


def damaged(word, errors, erasures):
    """The word under every pattern of exactly so many wrong and erased symbols."""
    n = len(word)
    for erased in itertools.combinations(range(n), erasures):
        for wrong in itertools.combinations(set(range(n)) - set(erased), errors):
            for shifts in itertools.product(range(1, n), repeat=errors):
                received = word.astype(int)
                received[list(wrong)] = (received[list(wrong)] + shifts) % n
                received[list(erased)] = ERASED
                yield received


@pytest.mark.parametrize("code", [affine(5), cyclic(5), affine(7)], ids=["d=4", "d=5", "d=6"])
def test_the_guarantee_holds_at_its_limit_and_not_beyond(code):
    d = min_distance(code)
    for errors in range((d - 1) // 2 + 1):
        erasures = d - 1 - 2 * errors
        for row in (0, len(code) - 1):
            found = nearest(code, list(damaged(code[row], errors, erasures)))
            assert set(found.rows) == {row}
            assert (set(found.errors), set(found.erasures)) == ({errors}, {erasures})
        assert TIE in nearest(code, list(damaged(code[0], errors, erasures + 1))).rows
    assert set(nearest(code, list(damaged(code[0], (d - 1) // 2, 0))).rows) == {0}
    one_more = set(nearest(code, list(damaged(code[0], (d - 1) // 2 + 1, 0))).rows)
    assert one_more - {0, TIE} if d % 2 else TIE in one_more


@pytest.mark.parametrize(("n", "size"), [(3, 1), (4, 30), (9, 70), (256, 5)])
def test_against_brute_force(n, size):
    generator = np.random.default_rng(n)
    words = generator.permuted(np.tile(np.arange(n), (size, 1)), axis=1)  # (4, 30) has repeats
    received = words[generator.integers(size, size=100)]
    noisy = generator.random(received.shape) < generator.choice([0, 0.3, 1], (100, 1))
    received[noisy] = generator.integers(-1, n, size=noisy.sum())
    expected = []
    for word in received.tolist():
        scores = [sum(map(int.__eq__, word, other)) for other in words.tolist()]
        expected.append(scores.index(max(scores)) if scores.count(max(scores)) == 1 else TIE)
    assert nearest(Code(words), received).rows.tolist() == expected


@pytest.mark.parametrize("received", [[[0, 1]], [[0, 1, 3]], [[0, 1, -2]], [[0.5] * 3], [[0], []]])
def test_what_is_no_received_word_is_refused(received):
    with pytest.raises(InputError, match="Received word"):
        nearest(cyclic(3), received)


def test_looking_up_repairs_agrees_with_a_scan():
    code, random = affine(7), np.random.default_rng(0)
    received = code.words[random.integers(len(code), size=60)].astype(np.int16)
    struck = random.random(received.shape) < 0.35
    received[struck] = random.integers(ERASED, 7, struck.sum())
    found, scanned = look_up(code.codebook, received), nearest(code, received)
    assert TIE in scanned.rows
    assert found.rows.tolist() == scanned.rows.tolist()
    assert found.errors.tolist() == scanned.errors.tolist()


@pytest.mark.parametrize(("n", "d"), [(24, 16), (22, 14), (60, 5)])
def test_a_code_too_large_to_list_carries_data_through_light_damage(n, d):
    code = best_construction(Instance(n, d)).make()
    received = encode(code, bytes(range(99))).astype(int)
    received[0, :2] = received[0, 1::-1]
    received[1, 3:7] = ERASED
    assert not code.listable
    assert decode(code, received) == bytes(range(99))
    assert nearest(code, [0] * n).rows.tolist() == [UNCORRECTABLE]


@pytest.mark.parametrize("lost", [2, 30])
def test_a_formula_does_not_guess_at_too_many_lost_symbols(lost):
    received = [*range(30 - lost), *[ERASED] * lost]
    assert nearest(construct("levenshtein:30"), received).rows.tolist() == [UNCORRECTABLE]
