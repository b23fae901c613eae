from itertools import permutations

import numpy as np
import pytest

import patui
from patui.codes.instance import Instance
from patui.codes.room import fitting_words, has_room
from patui.metrics import METRICS


@pytest.mark.parametrize(
    "instance",
    [*(Instance(5, 3, metric=m) for m in METRICS.values()), Instance(5, 4, True)],
    ids=str,
)
@pytest.mark.parametrize("budget", [3, 10_000])
def test_the_words_that_fit_are_those_that_the_verifier_accepts(instance, budget):
    code = patui.build(
        **instance.to_json(), searcher="random", policy="plain", budget=budget, seed=1
    ).code
    expected = set()
    for word in permutations(range(5)):
        try:
            patui.Code([*code, word], metric=code.metric).verify(instance.d, instance.equidistant)
        except patui.PatuiError:
            continue
        expected.add(word)
    assert set(map(tuple, np.vstack([*fitting_words(code, instance)]).tolist())) == expected
    assert has_room(code, instance) == bool(expected)


def test_every_block_of_longer_words_is_tried():
    optimal = patui.build(9, 7).code
    assert has_room(optimal, Instance(9, 7)) is False
    (found,) = np.vstack([*fitting_words(optimal.head(503), Instance(9, 7))])
    assert (found == optimal[503]).all()


@pytest.mark.parametrize("n", [12, 256])
def test_a_long_code_is_not_searched(n):
    assert has_room(patui.Code([range(n)]), Instance(n, n)) is None
