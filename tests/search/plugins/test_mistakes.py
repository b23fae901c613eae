"""A mistake in a plug-in gets an error that names the function, and the line where it can."""

import _thread
import random
import threading
import time
from pathlib import Path

import numba
import numpy as np
import pytest

import patui
from patui.errors import StoppedError
from patui.search.plugins import endless
from patui.search.runner import Run
from patui.search.settings import Settings
from tests import ideas

SMALL = {"population": 10, "stagnation": 20, "budget": 20_000, "seed": 1}


def place(comment, file=__file__):
    lines = Path(file).read_text().splitlines()
    (number,) = (n for n, line in enumerate(lines, 1) if line.endswith(f"# {comment}"))
    return f"({file}, line {number})"


def failure(n, d, kind=patui.PatuiError, **options):
    with pytest.raises(patui.PatuiError) as caught:
        patui.build(n, d, **SMALL | options)
    assert type(caught.value) is kind
    assert "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    ("d", "comment", "cause"),
    [
        (2, "raises", "ValueError: [b]too many[/b]"),
        (3, "past the end", "IndexError: index 8 is out of bounds"),
        (4, None, "NaN"),
        (5, "divides", "ZeroDivisionError"),
        (6, None, "returned nothing"),
    ],
)
def test_a_fitness_that_fails(d, comment, cause):
    message = failure(8, d, fitness=ideas.faulty)
    assert "fitness 'faulty'" in message
    assert cause in message
    assert comment is None or place(comment, ideas.__file__) in message


@numba.njit
def unchecked(values, at):
    return values[at]  # in a helper


@patui.mutation
def spoil(word, rng):
    n = len(word)
    if n == 5:
        word[1] = word[0]
    elif n == 6:
        word[0] += 256  # the same symbol in a byte
    elif n == 7:
        rng.integers(n - 7)  # draws from nothing
    elif n == 8 and rng.random() < 0.01:
        word[0] = unchecked(word, 10**9)
    elif n == 9:
        rng.shuffle(word)
        word[0] = word[word + 1][0]  # by an array


@pytest.mark.parametrize(
    ("n", "cause"),
    [
        *((5, "not a permutation"), (6, "not a permutation"), (7, place("draws from nothing"))),
        *((8, place("in a helper")), (9, place("by an array"))),
    ],
)
def test_a_mutation_that_fails(n, cause):
    message = failure(n, n - 1, operators=[spoil])
    assert "mutation 'spoil'" in message
    assert cause in message


def test_a_crossover_that_leaves_a_gap():
    @patui.crossover
    def lazy(first, second, child, rng):
        for at in range(1, len(child)):
            child[at] = first[at]

    message = failure(7, 6, operators=[lazy])
    assert "'lazy'" in message
    assert "left -1 " in message


def test_a_policy_that_names_a_row_that_is_not_there():
    @patui.policy
    def beyond(code, best, distances, d, evaluations, rng):
        return np.array([0, len(code) if d == 5 else -1])

    message = failure(6, 5, policy=beyond)
    assert "'beyond'" in message
    row = int(message.split("named row ")[1].split(",")[0])
    assert message.endswith(f"rows 0 to {row - 1}.")
    assert "named row -1" in failure(6, 4, policy=beyond)


@patui.fitness
def misspelt(word, code, distances, d):
    return distance.min()  # noqa: F821  # unknown name


@patui.fitness
def meddles(word, code, distances, d):
    code[0, 0] = 1  # writes
    return 0


@patui.fitness
def meddles_in_bulk(word, code, distances, d):
    distances -= d  # subtracts in place
    return 0


@patui.fitness
def too_much(word, code, distances, d):
    return distances


@patui.policy
def masks(code, best, distances, d, evaluations, rng):
    return distances < d


@patui.mutation
def returns_a_copy(word, rng):
    return word[::-1]


@patui.mutation
def numpys_dice(word, rng):
    np.random.shuffle(word)  # not from the seed


@patui.fitness
def pythons_dice(word, code, distances, d):
    return random.random()  # nor is this


@patui.policy
def no_rows(code, best, distances, d, evaluations, rng):
    return []


@patui.mutation
def chooses(word, rng):
    word[0] = rng.choice(word)


def depth(d):  # bottomless
    return depth(d + 1) if d else 0


@patui.fitness
def recursive(word, code, distances, d):
    return depth(d)


@pytest.mark.parametrize(
    ("option", "function", "causes"),
    [
        ("fitness", misspelt, [place("unknown name"), "'distance'"]),
        ("fitness", meddles, [place("writes"), "read-only"]),
        ("fitness", meddles_in_bulk, [place("subtracts in place"), "read-only"]),
        ("fitness", too_much, ["a number"]),
        ("policy", masks, ["integers"]),
        ("policy", no_rows, ["empty list"]),
        ("operators", chooses, ["no choice", "integers"]),
        ("operators", returns_a_copy, ["in place"]),
        ("operators", numpys_dice, [place("not from the seed"), "numpy.random"]),
        ("fitness", pythons_dice, [place("nor is this"), "seed"]),
        ("fitness", recursive, [place("bottomless"), "recursive"]),
        ("fitness", masks, ["`policy`"]),
        ("operators", ideas.least, ["`fitness`"]),
        ("fitness", depth, ["@patui.fitness"]),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_a_function_that_is_refused_before_the_search(option, function, causes):
    message = failure(6, 5, patui.InputError, **{option: function})
    assert [cause for cause in (function.__name__, *causes) if cause not in message] == []


def test_a_decorator_checks_what_it_is_given():
    with pytest.raises(patui.InputError, match=r"'depth'.*\(word, rng\)"):
        patui.mutation(depth)
    with pytest.raises(patui.InputError, match="def"):
        patui.mutation(lambda word, rng: None)
    with pytest.raises(patui.InputError, match="both"):
        patui.crossover(misspelt)


@pytest.mark.parametrize("searcher", ["random", "whole", "tabu", "auto"])
def test_another_searcher_refuses_a_plugin_by_name(searcher):
    for given in ({"fitness": ideas.least}, {"policy": masks}, {"operators": ["ox", spoil]}):
        with pytest.raises(patui.InputError, match=f"{searcher} cannot.*'(least|masks|spoil)'"):
            patui.build(6, 5, searcher=searcher, target=5, **given)


def searching_threads():
    return [thread for thread in threading.enumerate() if thread.name == "patui-plug-in"]


@pytest.mark.parametrize("by", ["stop", "Ctrl-C"])
def test_an_endless_loop_can_be_ended_and_frees_its_thread(by, monkeypatch):
    monkeypatch.setattr(endless, "_GRACE_SECONDS", 0.1)
    run, stop = Run(Settings.create(8, 7, fitness=ideas.faulty, **SMALL)), threading.Event()

    def end_once_stuck():
        while run._engine.current < 5:
            time.sleep(0.01)
        time.sleep(0.1)
        (stop.set if by == "stop" else _thread.interrupt_main)()

    threading.Thread(target=end_once_stuck, daemon=True).start()
    with pytest.raises(StoppedError if by == "stop" else KeyboardInterrupt) as caught:
        run.run(stop)
    assert by != "stop" or "'faulty'" in str(caught.value)
    for thread in searching_threads():
        thread.join(30)
    assert searching_threads() == []
    assert patui.build(8, 7, fitness=ideas.faulty, target=5, seed=1).size == 5
