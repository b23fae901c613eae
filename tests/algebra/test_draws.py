"""Nothing that decides a code's words may rest on a stream that NumPy is free to change."""

import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

from patui.algebra.draws import Dice, random_bits, random_order

ROOT = Path(__file__).parents[2]
WITH_ANOTHER_GENERATOR = """
import json, numpy as np
np.random.default_rng = lambda seed=None: np.random.Generator(np.random.MT19937(seed))
from tests.release import observe_1_2_codes as observe
designs = {name: observe.design(name) for name in ("hamming 7,20", "hamming 9,64")}
line = "13 11 --searcher auto --budget 1M"
print(json.dumps({"designs": designs, "searches": {line: observe.search(line)}}))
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


def test_designs_and_searches_keep_their_words_if_numpy_changes_its_generator():
    output = subprocess.check_output([sys.executable, "-c", WITH_ANOTHER_GENERATOR], cwd=ROOT)
    pins = json.loads((ROOT / "tests/release/1.2-codes.json").read_text())
    for group, found in json.loads(output).items():
        assert found == {name: pins[group][name] for name in found}
