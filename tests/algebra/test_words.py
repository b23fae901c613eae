import numpy as np
import pytest

from patui.algebra import words as operations


@pytest.mark.parametrize("n", [5, 16, 17, 256])
@pytest.mark.parametrize("colliding", [False, True])
def test_first_occurrences_are_exact_even_when_fingerprints_collide(n, colliding, monkeypatch):
    if colliding:
        monkeypatch.setattr(operations, "fingerprint_weights", lambda n: np.ones(n, np.uint64))
    random = np.random.default_rng(n)
    distinct = np.array([random.permutation(n) for _ in range(40)], np.uint8)
    words = distinct[random.integers(40, size=100)]
    rows = words.tolist()
    expected = [i for i, row in enumerate(rows) if row not in rows[:i]]
    assert operations.first_occurrences(words).tolist() == expected


def test_contraction_cuts_the_last_symbol_out_of_its_cycle():
    words = np.array([[3, 0, 1, 2], [1, 0, 2, 3]], np.uint8)
    assert operations.contract(words).tolist() == [[2, 0, 1], [1, 0, 2]]


def test_shortening_keeps_the_commonest_ending():
    words = np.array([[3, 0, 2, 1], [1, 0, 2, 3], [0, 2, 3, 1]], np.uint8)
    assert operations.shorten(words).tolist() == [[2, 0, 1], [0, 1, 2]]
