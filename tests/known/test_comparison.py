import pytest

from patui.codes.instance import Instance
from patui.known.bounds import bounds
from patui.known.bounds.evidence import Bound
from patui.known.comparison import known_sizes
from patui.metrics import KENDALL

LATER = " Later work may have more."


@pytest.mark.parametrize(
    ("n", "d", "size", "sentences"),
    [
        (8, 6, 336, "Optimal: it meets a proven upper bound."),
        (8, 6, 300, "36 fewer than the optimum, 336."),
        (7, 5, 78, "1 more than the 77 published in Mariot et al. 2021, Table 1." + LATER),
        (
            *(7, 5, 70),
            "7 fewer than the published size, 77. patui has a code of 78 words ready.",
        ),
        (8, 5, 616, "Equal to the published size, 616."),
        (8, 5, 617, "1 more than the 616 published in Smith, Montemanni 2012." + LATER),
        (48, 47, 53, "427 fewer than the published size, 480. patui has a code of "),
    ],
)
def test_a_code_is_compared_with_the_optimum_or_a_published_size(n, d, size, sentences):
    assert known_sizes(Instance(n, d)).compared(size).startswith(sentences)


def test_no_verdict_rests_on_an_unconfirmed_value():
    for instance in (Instance(n, d) for n in range(4, 18) for d in range(2, n + 1)):
        sizes, known = known_sizes(instance), bounds(instance)
        for bound in (sizes.lower, sizes.upper, sizes.published):
            assert bound is None or bound.evidence != "unchecked"
        assert sizes.reference.size <= sizes.lower.value <= known.lower
        assert sizes.exact == known.exact
        for size in (1, sizes.ready.value, sizes.lower.value + 1):
            assert "unconfirmed" not in sizes.compared(size) + sizes.briefly_compared(size)


@pytest.mark.parametrize(
    ("source", "dated"),
    [
        ("Todorov 2012", "Todorov 2012"),
        ("Parvaresh et al., arXiv 2406.06029", "Parvaresh et al., arXiv 2406.06029 (2024)"),
        ("Someone, arXiv 2001.01234", "Someone, arXiv 2001.01234 (2020)"),
        ("Handbook of Combinatorial Designs", "Handbook of Combinatorial Designs (2007)"),
        ("OEIS A005677", "OEIS A005677 (undated)"),
    ],
)
def test_a_source_is_given_with_its_year(source, dated):
    assert Bound(1, source).dated_source == dated


@pytest.mark.parametrize("instance", [Instance(14, 8), Instance(20, 60, metric=KENDALL)], ids=str)
def test_passing_patuis_own_code_only_states_both_sizes(instance):
    sizes = known_sizes(instance)
    ready, size = sizes.ready.value, sizes.lower.value + 1
    assert sizes.published is None
    assert sizes.compared(size) == (
        f"This code has {size:,} words, and patui has a code of {ready:,} words ready. "
        "A larger one may have been published."
    )


def test_the_brief_form_gives_a_share():
    assert known_sizes(Instance(6, 5)).briefly_compared(18) == "Proven optimal"
    assert known_sizes(Instance(6, 5)).briefly_compared(17) == "94% of the optimum, 18"
    assert known_sizes(Instance(7, 5)).briefly_compared(70) == "90% of the published 77"
    assert known_sizes(Instance(256, 1)).briefly_compared(5) == "Under 1% of the optimum, 8.58e506"


def test_a_gap_that_rounds_to_the_whole_bound_is_not_given_as_a_number():
    assert known_sizes(Instance(40, 3)).compared(100).startswith("Far fewer than")
