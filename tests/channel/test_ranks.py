"""Each guarantee of the rank distances at its exact limit, and one error past it."""

import random
from functools import cache
from itertools import combinations, permutations

import numpy as np
import pytest

import patui
from patui.actions.coding import try_out
from patui.channel.coding import DecodeError, block_shape
from patui.channel.outcomes import ERASED, TIE, UNCORRECTABLE
from patui.kernels import ranks
from tests.oracles import DISTANCES

ALL_WORDS = list(permutations(range(6)))
DATA = random.Random(0).randbytes(700)


@cache
def greedy(metric, d):
    words = []
    for word in ALL_WORDS:
        if all(DISTANCES[metric](word, other) >= d for other in words):
            words.append(word)
    return patui.Code(words, metric=metric)


@cache
def long_code(name):
    if ":" in name:
        return patui.construct(name)
    metric, n, d = name.split()
    return patui.build(n, d, metric=metric).code


def swapped(word, *places):
    word = list(word)
    for at in places:
        word[at : at + 2] = word[at + 1], word[at]
    return word


def damaged(word, metric, errors, rng):
    """A word at exactly this distance."""
    while True:
        other = list(word)
        if metric == "chebyshev":
            order = sorted(range(len(word)), key=lambda i: word[i] + rng.uniform(0, errors + 1))
            other = np.argsort(order).tolist()
        for _ in range(errors * (metric != "chebyshev")):
            at = rng.randrange(len(word) - 1)
            other.insert(at + 1 if metric == "kendall" else rng.randrange(len(word)), other.pop(at))
        if DISTANCES[metric](word, other) == errors:
            return other


@pytest.mark.parametrize(
    ("metric", "d"),
    [("kendall", 3), ("kendall", 4), ("kendall", 5), ("chebyshev", 3), ("ulam", 3), ("ulam", 4)],
)
def test_a_list_corrects_every_word_within_the_radius_and_not_all_beyond(metric, d):
    code, radius = greedy(metric, d), (d - 1) // 2
    table = np.array([[DISTANCES[metric](a, b) for b in code.words.tolist()] for a in ALL_WORDS])
    found = patui.nearest(code, ALL_WORDS)
    received, sent = np.nonzero(table <= radius)
    assert table[received, sent].max() == radius
    assert (found.rows[received] == sent).all()
    received, sent = np.nonzero(table == radius + 1)
    assert (found.rows[received] != sent).any()

    tied = (table == table.min(axis=1)[:, None]).sum(axis=1) > 1
    assert (found.rows == np.where(tied, TIE, table.argmin(axis=1))).all()
    assert (found.errors == np.where(tied, 0, table.min(axis=1))).all()


def test_a_list_is_scanned_alike_in_parts(monkeypatch):
    whole = patui.nearest(greedy("kendall", 3), ALL_WORDS)
    monkeypatch.setattr(ranks, "_MAX_BYTES", 40)
    parts = patui.nearest(greedy("kendall", 3), ALL_WORDS)
    np.testing.assert_equal(vars(parts), vars(whole))


@pytest.mark.parametrize("d", [2, 3, 4])
def test_an_ulam_list_restores_any_d_minus_1_lost_symbols_and_not_d(d):
    code = greedy("ulam", d)

    def losing(count):
        kept = [
            (row, part) for row, word in enumerate(code) for part in combinations(word, 6 - count)
        ]
        found = patui.nearest(code, [part for _, part in kept])
        assert set(found.erasures) == {count}
        assert not found.errors.any()
        return found.rows == [row for row, _ in kept]

    assert losing(d - 1).all()
    assert not losing(d).all()


def test_an_ulam_list_takes_a_move_and_a_loss_together():
    code, rng = greedy("ulam", 4), random.Random(1)
    for row, word in enumerate(code.words.tolist()):
        for lost in range(6):
            received = damaged([symbol for symbol in word if symbol != lost], "ulam", 1, rng)
            assert patui.nearest(code, received).rows == [row]


def test_the_systematic_code_corrects_every_swap_and_not_two():
    code = long_code("systematic:128")
    row = random.Random(1).randrange(code.size)
    word = code[row].tolist()
    found = patui.nearest(code, [swapped(word, at) for at in range(127)])
    assert (set(found.rows), set(found.errors)) == ({row}, {1})
    twice = patui.nearest(code, [swapped(word, at, at + 1) for at in range(126)])
    assert row not in twice.rows.tolist()
    assert UNCORRECTABLE in twice.rows.tolist()


LONG = {
    "systematic:128": 3,
    "residue:256,5": 5,
    "residue:128,8": 8,
    "levenshtein:64": 2,
    "kendall 256 7": 7,
    "chebyshev 100 7": 7,
    "ulam 60 3": 3,
    "ulam 90 5": 5,
}


@pytest.mark.parametrize("name", LONG)
def test_a_long_block_is_corrected_to_its_radius_and_no_further(name):
    code, rng = long_code(name), random.Random(2)
    assert code.size > 2**32
    radius = (code.distance_range[0] - 1) // 2
    assert radius >= (LONG[name] - 1) // 2
    sent = patui.encode(code, DATA[:100]).tolist()
    received = [damaged(word, code.metric, radius, rng) for word in sent]
    assert patui.decode(code, received) == DATA[:100]
    assert set(patui.nearest(code, received).errors) == {radius}
    received[0] = damaged(sent[0], code.metric, radius + 1, rng)
    with pytest.raises(DecodeError):
        patui.decode(code, received)


@pytest.mark.parametrize("name", ["levenshtein:64", "ulam 60 3", "ulam 90 5"])
def test_a_long_ulam_block_survives_d_minus_1_losses_and_not_d(name):
    code, rng = long_code(name), random.Random(3)
    d, sent = code.distance_range[0], patui.encode(code, DATA[:100]).tolist()

    def losing(count):
        return [[w[at] for at in sorted(rng.sample(range(len(w)), len(w) - count))] for w in sent]

    assert patui.decode(code, losing(d - 1)) == DATA[:100]
    assert not patui.nearest(code, losing(d - 1)).errors.any()
    with pytest.raises(DecodeError, match="more errors than patui can correct"):
        patui.decode(code, losing(d))


def test_the_residue_code_takes_entries_that_are_no_longer_a_permutation():
    code = long_code("residue:256,5")
    sent = patui.encode(code, DATA).astype(int)
    offsets = np.random.default_rng(0).choice([-2, 2], sent.shape)
    assert patui.decode(code, (sent + offsets).clip(0, 255)) == DATA


@pytest.mark.parametrize("size", [100_001, 2**32, 2**63 - 1, 2**63, 2**64, 2**64 + 1, 10**100])
def test_part_of_a_long_code_carries_data_and_no_word_beyond_it(size):
    whole = long_code("systematic:128")
    code = whole.head(size)
    sent = patui.encode(code, DATA[:40])
    assert patui.decode(code, [swapped(word, 5) for word in sent.tolist()]) == DATA[:40]
    if not code.listable:
        assert patui.nearest(code, whole[size]).uncorrectable == [0]


def test_a_long_word_carries_one_block_of_whole_bytes():
    code = long_code("systematic:128")
    assert block_shape(code.size) == (87, 1)  # 126! has 703 bits
    assert code.index(patui.encode(code, DATA)[1]).to_bytes(87) == DATA[83:170]


@pytest.mark.parametrize("metric", ["kendall", "chebyshev", "ulam"])
def test_charges_are_ranked_from_the_lowest(metric):
    code = greedy(metric, 3)
    sent = patui.encode(code, DATA[:30]).tolist()
    places = [w if metric == "chebyshev" else [w.index(cell) for cell in range(6)] for w in sent]
    volts = 0.4 * np.array(places) + np.random.default_rng(0).uniform(-1, -0.7, (len(sent), 6))
    assert patui.decode(code, volts) == DATA[:30]
    assert patui.decode(code, places, charges=True) == DATA[:30]
    assert patui.decode(code, np.array(sent, float)) == DATA[:30]
    volts[:, 2] = np.nan
    if metric == "ulam":
        assert patui.decode(code, volts) == DATA[:30]
    else:
        with pytest.raises(patui.InputError, match=r"word 0 .* lacks a symbol"):
            patui.decode(code, volts)


@pytest.mark.parametrize(
    ("metric", "word", "cause"),
    [
        ("kendall", [0, 1, 2, 3, 4, 4], "repeats a symbol"),
        ("ulam", [0, 0, 2, 3], "repeats a symbol"),
        ("kendall", [0, 1, 2, 3, 4], "rows of 6"),
        ("ulam", "text", "rows of 6"),
        ("ulam", None, "rows of 6"),
        ("chebyshev", [0, 1, 2, 3, 4, ERASED], "lacks a symbol"),
        ("chebyshev", [0, 1, 2, 3, 4, 6], "holds 6"),
    ],
)
def test_what_is_no_word_is_refused(metric, word, cause):
    with pytest.raises(patui.InputError, match=cause):
        patui.nearest(greedy(metric, 3), word)


@pytest.mark.parametrize("metric", ["kendall", "chebyshev", "ulam"])
def test_a_trial_does_the_damage_asked_for(metric):
    trial = try_out(greedy(metric, 3), "Hello", 1, 0)
    assert max(map(DISTANCES[metric], trial.sent.tolist(), trial.received.tolist())) == 1
    assert all(trial.right)
    assert not all(try_out(greedy(metric, 3), "Hello", 3, 0).right)


def test_drift_swaps_two_neighbours_as_often_as_the_level_says():
    code = patui.Code([[0, 1], [1, 0]], metric="kendall")
    for point in patui.simulate(code, noise="drift", levels=[0, 0.05, 0.3, 1], trials=20_000):
        assert point.rate == pytest.approx(point.level, abs=0.01)


def test_a_drop_is_one_move_which_defeats_only_other_codes():
    def errors(metric):
        return patui.simulate(greedy(metric, 3), noise="drop", levels=[1], trials=2000)[0].errors

    assert errors("ulam") == 0
    assert errors("kendall") > 400


def test_the_flash_channel_is_the_default_and_takes_long_and_hamming_codes():
    options = {"levels": [0.001, 0.05], "trials": 200}
    low, high = rates = patui.simulate(long_code("systematic:128"), **options)
    assert rates == patui.simulate(long_code("systematic:128"), noise="flash", **options)
    assert low.errors < 10 < 180 < high.errors
    assert patui.simulate(greedy("hamming", 5), noise="drift", **options)[0].errors == 0
    with pytest.raises(patui.InputError, match="or else of drift, drop"):
        patui.simulate(greedy("ulam", 3), noise="drift,impulse")
