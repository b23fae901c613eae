"""What a run says about its start, and about how to repeat it."""

import pytest

from tests.commands import patui, report


@pytest.mark.parametrize(
    "search",
    [
        "9 7 --searcher ea",
        "9 7 --searcher random",
        "7 5 --searcher tabu",
        "9 6 --searcher orbit",
        "12 25 --metric kendall --searcher repair",
        "9 7 --searcher whole --target 80",
        "12 25 --metric kendall --searcher repair --target 10",
        "6 5 --searcher tabu --target 15",
    ],
)
def test_the_command_of_a_timed_run_repeats_it(search):
    timed = report(f"run {search} --time 0.1 --name timed")
    assert "--time" not in timed["command"] or timed["evaluations"] == 0
    patui(timed["command"].removeprefix("patui ") + " --name again")
    assert patui("export again").stdout == patui("export timed").stdout


@pytest.mark.parametrize(
    "searcher", ["auto", "random --policy plain", "ea --stagnation 10 --population 10"]
)
def test_a_run_from_a_start_says_how_many_words_it_kept(searcher):
    patui("run 7 5 --searcher random --target 20 --seed 1 --name start")
    line = f"run 7 5 --from start --budget 20k --seed 1 --searcher {searcher}"
    found = report(f"{line} --name grown")
    given, result = (set(patui(f"export {name}").stdout.split()) for name in ("start", "grown"))
    assert (found["start_kept"], found["start_size"]) == (len(given & result), 20)
    assert (len(given & result) == 20) == searcher.startswith("random")
    sentence = f"kept {len(given & result)} of 20"
    assert sentence in patui(line).stdout
    assert sentence in patui(f"{line} --out -").stderr
    assert sentence in patui("resume grown").stdout
    assert sentence in patui("show grown").stdout
