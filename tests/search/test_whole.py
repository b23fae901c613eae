from itertools import combinations

import numpy as np
import pytest

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.search.progress import Status
from patui.search.protocol import Problem
from patui.search.runner import Run
from patui.search.settings import Settings
from patui.search.whole import WHOLE
from patui.search.whole.engine import far_pairs, new_judge, valid_subset
from tests.oracles import distance, is_code


def engine(n, d, target, start=None, **options):
    given = Settings.create(n, d, searcher="whole", target=target, **{"population": 12} | options)
    return WHOLE.engine(Problem(Instance(n, d), 7, target, target, given.options, start))


def advance(search, limit):
    while search.evaluations < limit:
        search.advance(limit, 0.01)
    return search


def same(first, second):
    return first.keys() == second.keys() and all(np.array_equal(first[k], second[k]) for k in first)


@pytest.mark.parametrize(("n", "d"), [(4, 3), (7, 5), (16, 15), (17, 16), (256, 255)])
def test_fitness_and_subset_match_plain_python(n, d):
    rng = np.random.default_rng(n)
    array = np.array([rng.permutation(n) for _ in range(40)], np.uint8)
    rows, judge = array.tolist(), new_judge(Instance(n, d), 40)
    assert far_pairs(array, judge) == sum(distance(*pair) >= d for pair in combinations(rows, 2))

    expected = []
    for row in sorted(rows, key=lambda row: sum(distance(row, other) < d for other in rows)):
        if all(distance(row, kept) >= d for kept in expected):
            expected.append(row)
    size = valid_subset(array, judge)
    assert judge.subset[:size].tolist() == expected


@pytest.mark.parametrize(("n", "d"), [(7, 6), (20, 19)])
def test_the_state_does_not_depend_on_slices_or_restores(n, d):
    unbroken = advance(engine(n, d, 30), 300)
    broken = engine(n, d, 30)
    for limit in range(1, 301):
        advance(broken, limit)
        if limit % 37 == 0:
            state, broken = broken.save(), engine(n, d, 30)
            broken.restore(state)
            assert is_code(broken.code(), n, d)
    assert same(broken.save(), unbroken.save())


def test_every_row_stays_a_permutation_and_every_score_is_true():
    state = advance(engine(7, 6, 15, operators="all", mutation_rate=1), 2000).save()
    assert (np.sort(state["arrays"]) == np.arange(7)).all()
    for rows, score in zip(state["arrays"].tolist(), state["scores"], strict=True):
        assert score == sum(distance(*pair) >= 6 for pair in combinations(rows, 2))


def test_evolution_reaches_a_target_that_its_first_population_misses():
    run = Run(
        Settings.create(7, 5, searcher="whole", target=25, population=30, seed=1, budget="1M")
    )
    assert run.run() == Status.REACHED
    assert len(run.code()) == 25
    assert is_code(run.code(), 7, 5)
    assert run.progress.evaluations > 30


def test_a_target_out_of_reach_still_gives_a_code():
    search = advance(engine(5, 5, 20), 500)
    assert 1 < search.best == len(search.code()) <= 5
    assert is_code(search.code(), 5, 5)


def test_it_starts_from_a_code():
    square = Code([np.roll(range(7), shift) for shift in range(7)], "a Latin square")
    assert engine(7, 5, 40, square).code() is square
    assert engine(7, 5, 3, square).best == 7
    search = advance(engine(7, 5, 40, square), 12)
    assert (search.save()["arrays"][:, :7] == square.words).all()
    assert "a Latin square" in search.code().origin


@pytest.mark.parametrize(
    ("n", "target", "population", "complaint"),
    [
        (10, 5001, 3, "at most 5,000 words"),
        (17, 1001, 3, "at most 1,000 words"),
        (256, 1000, 100_000, "lower --population to 312"),
    ],
)
def test_it_refuses_what_it_cannot_hold(n, target, population, complaint):
    with pytest.raises(PatuiError, match=complaint):
        engine(n, 4, target, population=population)


def test_it_needs_a_target():
    with pytest.raises(InputError, match="needs --target"):
        Settings.create(7, 5, searcher="whole")
