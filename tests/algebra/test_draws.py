"""Nothing that decides a code's words may rest on a stream that NumPy is free to change."""

import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np

from patui.algebra.draws import Dice, random_bits, random_order
from patui.algebra.named import generators_of
from patui.algebra.words import fingerprint_weights

ROOT = Path(__file__).parents[2]
WITH_ANOTHER_GENERATOR = """
import json, numpy as np
np.random.default_rng = lambda seed=None: np.random.Generator(np.random.MT19937(seed))
from tests.release import observe_1_2_codes as observe
from tests.algebra.test_draws import drawn_for_orbit
designs = {name: observe.design(name) for name in ("hamming 7,20", "hamming 9,64")}
print(json.dumps([designs, drawn_for_orbit()]))
"""


def test_the_streams_are_those_that_released_codes_were_made_with():
    """The values are what `default_rng` gave in NumPy 2.4."""
    dice = Dice(0)
    assert [dice.below(bound) for bound in (10, 1, 1000, 7, 3 * 10**9, 3 * 10**9)] == [
        8,
        0,
        636,
        3,
        809360140,
        923488268,
    ]
    assert random_order(8, seed=0).tolist() == [2, 4, 3, 6, 5, 0, 1, 7]
    assert random_bits(2, seed=17).tolist() == [15588878425886018675, 2969429415550431307]


def test_a_large_bound_is_drawn_without_bias():
    """Without rejection, the multiples of 3 would be twice as likely as the others here."""
    dice = Dice(1)
    counts = Counter(dice.below(3 << 30) % 3 for _ in range(3000))
    assert max(counts.values()) < 1100


def drawn_for_orbit():
    """Generators of the symmetric group, from its chain of transpositions, and hash weights."""
    chain = [np.tile(np.arange(6, dtype=np.uint8), (6 - first, 1)) for first in range(5)]
    for first, transversal in enumerate(chain):
        for other, word in enumerate(transversal, first):
            word[[first, other]] = other, first
    return [generators_of(chain).tolist(), fingerprint_weights(20).tolist()]


def test_designs_and_searches_keep_their_words_if_numpy_changes_its_generator():
    output = subprocess.check_output([sys.executable, "-c", WITH_ANOTHER_GENERATOR], cwd=ROOT)
    designs, drawn = json.loads(output)
    pins = json.loads((ROOT / "tests/release/1.2-codes.json").read_text())["designs"]
    assert designs == {name: pins[name] for name in designs}
    assert drawn == drawn_for_orbit()
