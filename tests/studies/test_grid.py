from collections import Counter

import pytest

from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.studies.grid import Grid
from patui.studies.instances import parse_instances
from patui.studies.presets import PAPER, PRESETS, TUNING
from patui.studies.variants import variants


def runs(grid):
    return [grid.settings(number) for number in range(1, len(grid) + 1)]


def test_the_paper_preset_is_the_papers_design():
    grid = PAPER.grid()
    assert {(c.n, c.d) for c in grid.cells} == {
        (n, d) for n in range(6, 11) for d in (n - 2, n - 1, n)
    }
    names = [f"{ea} fit{k}" for ea in ("EA1", "EA2") for k in (1, 2, 3, 4)] + ["RS1", "RS2"]
    assert Counter(map(str, variants(grid.cells))) == dict.fromkeys(names, 15)
    assert {cell.budget for cell in grid.cells} == {10**7}
    assert len({run.seed for run in runs(grid)}) == len(grid) == 15 * 10 * 30


def test_the_tuning_grid_holds_the_values_that_the_paper_chose():
    assert "EA2 fit3 pop 1000 mut 0.3" in map(str, variants(TUNING.grid().cells))
    assert {(cell.n, cell.d) for cell in TUNING.grid().cells} == {(7, 5)}


@pytest.mark.parametrize("preset", PRESETS.values(), ids=PRESETS)
def test_a_presets_options_can_be_replaced(preset):
    grid = preset.grid(instances="9,7", time="2s", repetitions=2, budget=None)
    assert {(c.n, c.d, c.time, c.budget) for c in grid.cells} == {(9, 7, 2.0, None)}
    assert grid.repetitions == 2


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("7,5", [(7, 5)]),
        ("8,6 7,5 7,5", [(7, 5), (8, 6)]),
        ("(7, 5), (8,6); 9:7", [(7, 5), (8, 6), (9, 7)]),
        (("6-8,n-2", "6,N"), [(6, 4), (6, 6), (7, 5), (8, 6)]),
        ("6-7,4", [(6, 4), (7, 4)]),
    ],
)
def test_instances_as_people_type_them(text, pairs):
    assert parse_instances(text) == [Instance(*pair) for pair in pairs]


@pytest.mark.parametrize(
    ("instances", "options", "complaint"),
    [
        ("", {}, "at least one instance"),
        ("7 5", {}, "An instance is N,D"),
        ("7,9", {}, "d cannot exceed n"),
        ("9-6,4", {}, "backwards"),
        ("6-999999,4", {}, "between 2 and 256"),
        ("7,5", {"fitness": "fit3,fit9"}, "fit9"),
        ("7,5", {"fitness": " , "}, "at least one value"),
        ("7,5", {"searcher": "ea,magic"}, "magic"),
        ("7,5", {"searcher": "tabu", "population": "10"}, "No searcher in this study uses"),
        ("7,5", {"population": "3,10", "tournament": "5"}, "tournament of 5"),
        ("7,5", {"population": list(range(3, 200))}, "at most 100 variants"),
        ("2-256,2", {"repetitions": 1000}, "at most 100,000 runs"),
        ("7,5", {"budget": "abc"}, "budget"),
        ("7,5", {"colour": "red"}, "colour"),
        ("40,38", {"searcher": "orbit"}, "up to n = 32"),
    ],
)
def test_bad_input_names_its_cause(instances, options, complaint):
    with pytest.raises(InputError, match=complaint):
        Grid.create(instances, **options)


def test_a_searcher_is_crossed_only_with_the_lists_it_can_use():
    grid = Grid.create(
        "7,5", searcher="ea,random,tabu,whole", population=[10, "20", 10], policy="plain"
    )
    assert list(map(str, variants(grid.cells))) == [
        *("EA1 fit3 pop 10", "EA1 fit3 pop 20", "RS1", "tabu", "whole pop 10", "whole pop 20")
    ]


def test_whole_aims_at_the_best_known_size_unless_told_otherwise():
    assert [c.target for c in Grid.create("7,6", searcher="ea,whole").cells] == [None, 42]
    assert [c.target for c in Grid.create("7,6", searcher="ea,whole", target=9).cells] == [9, 9]
    with pytest.raises(PatuiError, match="Lower --target"):
        Grid.create("64,3", searcher="whole")


def test_a_seed_depends_on_the_run_and_not_on_the_rest_of_the_grid():
    def seeds(grid):
        return [run.seed for run in runs(grid) if (run.n, run.options["fitness"]) == (7, "fit3")]

    alone = seeds(Grid.create("7,5", seed=5, repetitions=4))
    among = seeds(Grid.create("6,4 7,5", fitness="fit1,fit3", seed=5, repetitions=6, budget=10))
    assert among[:4] == alone
    assert not set(alone) & set(seeds(Grid.create("7,5", seed=6, repetitions=4)))


def test_more_repetitions_keep_the_earlier_runs():
    grid = Grid.create("6-7,4", policy="plain,reset", repetitions=2)
    assert runs(grid.extended(repetitions="3"))[:8] == runs(grid)
    with pytest.raises(InputError, match="only grow"):
        grid.extended(repetitions=1)


@pytest.mark.parametrize("preset", PRESETS.values(), ids=PRESETS)
def test_a_preset_drops_its_own_lists_for_a_searcher_that_cannot_use_them(preset):
    assert set(map(str, variants(preset.grid(searcher="tabu").cells))) == {"tabu"}
    assert {cell.searcher for cell in preset.grid(searcher="random").cells} == {"random"}
    with pytest.raises(InputError, match="No searcher in this study uses --fitness"):
        preset.grid(searcher="tabu", fitness="fit1")


def test_only_codes_too_large_for_a_float_are_refused():
    assert Grid.create("200,3", searcher="auto", equidistant=True).cells[0].equidistant
    with pytest.raises(InputError, match="Give --target"):
        Grid.create("200,3", searcher="auto")
