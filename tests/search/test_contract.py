"""What every searcher in the registry promises."""

import io
import random
from contextlib import nullcontext
from functools import cache
from threading import Event

import numpy as np
import pytest

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.metrics import CHEBYSHEV, KENDALL, ULAM
from patui.search.progress import MAX_POINTS, Status
from patui.search.registry import SEARCHERS
from patui.search.runner import Run, Snapshot, compile_ahead
from patui.search.settings import Settings
from tests.oracles import is_code

INSTANCES = [
    *(Instance(7, 5), Instance(7, 5, equidistant=True), Instance(11, 9), Instance(18, 17)),
    *(
        Instance(7, 6, metric=KENDALL),
        Instance(12, 9, metric=CHEBYSHEV),
        Instance(11, 6, metric=ULAM),
    ),
]
CASES = [
    pytest.param(
        name, instance, id="-".join([name, *instance.arguments().replace("-", "").split()])
    )
    for name, searcher in SEARCHERS.items()
    for instance in INSTANCES
    if instance.n <= searcher.max_length
    and instance.metric in searcher.metrics
    and (searcher.equidistant or not instance.equidistant)
]
every_case = pytest.mark.parametrize(("name", "instance"), CASES)
every_searcher = pytest.mark.parametrize("name", SEARCHERS)
BUDGET = 30_000


def settings_for(name, instance=INSTANCES[0], **given):
    given = {"budget": BUDGET, "seed": 5} | given
    if SEARCHERS[name].needs_target:
        given.setdefault("target", 40)
    if any(option.name == "population" for option in SEARCHERS[name].options):
        given.setdefault("population", 50)
    return Settings.create(**vars(instance), searcher=name, **given)


def finished(settings, start=None, snapshot=None):
    run = Run(settings, start, snapshot)
    run.run()
    return run


@cache
def unbroken(*case):
    return finished(settings_for(*case))


def through_bytes(snapshot):
    """As a store keeps it: plain arrays, with no pickles."""
    file = io.BytesIO()
    np.savez(file, allow_pickle=False, **snapshot.state)
    file.seek(0)
    return Snapshot(dict(np.load(file)), snapshot.seconds, snapshot.history)


def assert_same(run, other):
    assert np.array_equal(run.code(), other.code())
    assert run.progress.evaluations == other.progress.evaluations
    np.testing.assert_equal(run.snapshot().state, other.snapshot().state)


@every_case
def test_the_code_is_valid_and_says_where_it_came_from(name, instance):
    run = unbroken(name, instance)
    result = run.result()
    assert is_code(result, **vars(instance))
    assert result.code.metric == instance.metric
    assert result.size == run.progress.best >= run.progress.current
    assert result.size > 1
    assert name == "auto" or result.origin.startswith(name)


@every_case
def test_the_same_seed_gives_the_same_code(name, instance):
    assert_same(finished(settings_for(name, instance)), unbroken(name, instance))


@every_case
def test_stopping_saving_and_continuing_changes_nothing(name, instance):
    start = snapshot = None
    for budget in [1, 2, *sorted(random.Random(instance.n).sample(range(3, BUDGET), 4)), BUDGET]:
        run = finished(settings_for(name, instance, budget=budget), start, snapshot)
        start, snapshot = run.start, through_bytes(run.snapshot())
    assert_same(run, unbroken(name, instance))


@every_searcher
def test_pausing_between_slices_changes_nothing(name):
    settings, stop = settings_for(name), Event()
    run = Run(settings)
    for _ in range(4):
        stop.clear()
        assert run.run(stop, after_slice=stop.set) is Status.PAUSED
        run = Run(settings, run.start, through_bytes(run.snapshot()))
    run.run()
    assert_same(run, unbroken(name, INSTANCES[0]))


@pytest.mark.parametrize("name", [name for name in SEARCHERS if name != "auto"])
def test_another_seed_gives_another_code(name):
    other = finished(settings_for(name, seed=6))
    assert not np.array_equal(other.code(), unbroken(name, INSTANCES[0]).code())


@every_searcher
def test_it_stops_at_its_target(name):
    result = finished(settings_for(name, target=8, budget="1e9")).result()
    assert result.status is Status.REACHED
    assert result.size >= 8
    assert result.evaluations < 10**7


@every_searcher
@pytest.mark.parametrize(("n", "d", "size"), [(2, 1, 2), (2, 2, 2), (3, 2, 6), (4, 4, 4)])
def test_it_stops_at_a_proven_optimum(name, n, d, size):
    result = finished(settings_for(name, Instance(n, d), budget="1e7")).result()
    assert (result.status, result.size) == (Status.OPTIMAL, size)


@every_searcher
def test_it_goes_on_from_a_start_code(name):
    start = Code([np.roll(np.arange(7), shift) for shift in range(3)], "three shifts")
    result = finished(settings_for(name), start).result()
    assert is_code(result, 7, 5)
    assert result.size > 3
    assert name == "auto" or result.origin.endswith("three shifts")


@every_searcher
def test_it_claims_nothing_that_it_was_given(name):
    start = unbroken("auto", INSTANCES[0]).code()
    result = finished(settings_for(name, budget=50, target=100), start).result()
    assert (result.size, result.origin) == (len(start), start.origin)


@every_searcher
def test_a_start_code_that_does_not_fit_is_refused(name):
    with pytest.raises(InputError, match="Cannot start"):
        Run(settings_for(name), Code([[0, 1, 2, 3, 4, 5, 6], [1, 0, 2, 3, 4, 5, 6]]))
    with pytest.raises(InputError, match="length 3"):
        Run(settings_for(name), Code([[0, 1, 2]]))


@every_searcher
def test_a_state_with_an_array_missing_is_refused(name):
    run = unbroken(name, INSTANCES[0])
    snapshot = run.snapshot()
    del snapshot.state["tally"]
    with pytest.raises(PatuiError, match="damaged"):
        Run(settings_for(name), run.start, snapshot)


@every_searcher
def test_history_stays_small_and_in_order(name):
    history = unbroken(name, INSTANCES[0]).progress.history
    assert 2 <= len(history) <= MAX_POINTS
    assert sorted(history) == list(history)
    assert sorted(point.best for point in history) == [point.best for point in history]


@every_case
def test_a_results_history_rises_from_the_start_to_the_result(name, instance):
    result = unbroken(name, instance).result()
    evaluations, sizes = map(list, zip(*result.history, strict=True))
    assert (evaluations, sizes) == (sorted(evaluations), sorted(set(sizes)))
    assert evaluations[0] == 0
    assert evaluations[-1] <= result.evaluations
    assert sizes[-1] == result.size


@every_searcher
def test_it_can_be_compiled_ahead_unless_it_refuses_the_metric(name):
    compile_ahead(name, "hamming")
    with nullcontext() if KENDALL in SEARCHERS[name].metrics else pytest.raises(InputError):
        compile_ahead(name, "kendall")
