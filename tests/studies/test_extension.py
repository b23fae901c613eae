"""Adding instances, values and repetitions to a grid."""

import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from patui.cli.study.running import _chosen_grid, run
from patui.errors import InputError
from patui.search.settings import Settings
from patui.studies.grid import Grid
from patui.studies.variants import variants

ADDITIONS = (
    {"instances": "7,5"},
    {"instances": "5,4 6,5"},
    {"searcher": "random"},
    {"searcher": "tabu,whole"},
    {"fitness": "fit1"},
    {"policy": "plain"},
    {"population": "30"},
    {"operators": "pmx,swap"},
    {"repetitions": 1},
)
FIRST = {
    "instances": "6,5",
    "searcher": "ea",
    "fitness": "fit3",
    "policy": "reset",
    "population": "20",
    "operators": "default",
}


def runs(grid):
    return [grid.settings(number) for number in range(1, len(grid) + 1)]


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(ADDITIONS), max_size=5), st.sampled_from([None, 9]))
def test_a_grid_keeps_its_runs_and_gains_those_of_the_larger_grid(additions, target):
    shared = {"seed": 1, "budget": 500, "target": target}
    lists = {name: [value] for name, value in FIRST.items()}
    grid = Grid.create(**lists, **shared, repetitions=2)
    for added in additions:
        more = grid.repetitions + added.get("repetitions", 0)
        before, grid = grid, grid.extended(**added | {"repetitions": more})
        assert runs(grid)[: len(before)] == runs(before)
        new = [grid.repetition_of(number + 1) for number in range(len(before), len(grid))]
        assert new == sorted(new)
        for name in added.keys() & lists.keys():
            lists[name].append(added[name])
    whole = Grid.create(**lists, **shared, repetitions=grid.repetitions)
    assert sorted(map(Settings.command, runs(grid))) == sorted(map(Settings.command, runs(whole)))


def test_whole_aims_for_each_instances_own_bound_unless_a_target_was_given():
    def targets(**options):
        grid = Grid.create("6,5", searcher="whole", **options).extended("7,6", searcher="random")
        return [cell.target for cell in grid.cells]

    assert targets() == [18, None, 42, None]
    assert targets(target=9) == [9] * 4


def test_each_set_of_operators_has_a_name_of_its_own():
    sets = ["default", "all", "default,scramble", "default,swap", "pmx,swap", "swap, pmx", "pmx"]
    names = list(map(str, variants(Grid.create("6,5", operators=sets).cells)))
    assert len(set(names)) == len(names) == len(sets) - 1
    assert "EA2 fit3 ops default+scramble" in names


@pytest.mark.parametrize(
    ("added", "complaint"),
    [
        ({"fitness": "fit1"}, "No searcher in this study uses"),
        ({"policy": "none"}, "policy must be"),
        ({"instances": "7,9"}, "cannot exceed"),
        ({"stagnation": list(range(1, 101))}, "100 variants"),
        ({"instances": "7,5", "repetitions": 60_000}, "100,000 runs"),
    ],
)
def test_a_bad_addition_is_refused(added, complaint):
    with pytest.raises(InputError, match=complaint):
        Grid.create("6,5", searcher="random").extended(**added)


@pytest.mark.parametrize(
    "options",
    [
        {"searcher": "ea,random,whole", "policy": "plain", "mutation_rate": "0.1,0.3"},
        {"operators": "default;pmx,swap", "equidistant": True, "time": "1.5s", "target": 7},
        {"searcher": "tabu", "metric": "kendall", "budget": 100, "time": "1h", "seed": 0},
    ],
)
def test_the_command_of_a_grid_makes_it_again(options):
    grid = Grid.create("6,5 7,4", repetitions=2, **options)
    given = run.make_context("run", shlex.split(grid.command(grid.instances))[3:]).params
    assert _chosen_grid(given)[0] == grid
