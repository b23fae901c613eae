import pytest

from patui import bounds
from patui.known.standing import standing


@pytest.mark.parametrize(
    ("n", "d", "size", "sentence"),
    [
        (8, 6, 336, "Optimal: it meets a proven upper bound."),
        (8, 6, 300, "36 short of the optimum, 336."),
        (7, 5, 70, "8 short of the recalled value listed here, 78."),
        (8, 5, 616, "Level with the value listed here."),
        (8, 5, 617, "Above the value listed here, 616."),
        (48, 47, 53, "427 short of the value listed here, 480."),
    ],
)
def test_a_cell_with_a_listed_value_or_an_optimum_is_compared_with_it(n, d, size, sentence):
    assert str(standing(size, bounds(n, d))) == sentence


def test_a_catalogue_code_above_the_listed_value_stays_above_it():
    known = bounds(9, 4)
    found = standing(known.available, known)
    assert found.above_the_literature
    assert found.brief() == "Above the 18,576 recalled"


@pytest.mark.parametrize(("n", "d"), [(14, 8), (16, 14), (40, 20)])
@pytest.mark.parametrize("extra", [-1, 0, 1])
def test_any_other_cell_is_compared_only_with_what_patui_knows_of(n, d, extra):
    known = bounds(n, d)
    found = standing(known.lower + extra, known)
    assert known.literature is None
    assert not found.above_the_literature
    assert "the largest that patui knows of" in str(found)
    assert found.brief().endswith("known to patui")


def test_the_brief_form_gives_a_share():
    assert standing(18, bounds(6, 5)).brief() == "Proven optimal"
    assert standing(17, bounds(6, 5)).brief() == "94% of the optimum, 18"
    assert standing(5, bounds(256, 1)).brief() == "Under 1% of the optimum, 8.58e506"


def test_a_gap_that_rounds_to_the_whole_bound_is_not_given_as_a_number():
    assert str(standing(100, bounds(40, 10))).startswith("Far short of")
