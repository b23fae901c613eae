import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from patui import bounds
from patui.search.progress import Point, Progress, Status
from patui.search.protocol import Panel
from patui.search.settings import Settings
from patui.tui.search.gauges import InsidePanel, outcome
from patui.tui.search.growth import growth_figure
from patui.tui.search.view import RunView
from patui.tui.widgets.chart import Axis


@given(st.integers(0, 10**9), st.integers(1, 10**12), st.integers(3, 20))
def test_ticks_are_few_distinct_and_in_range(low, span, most):
    ticks = Axis(low, low + span, str, whole=True).ticks(most)
    assert 1 <= len(set(ticks)) == len(ticks) <= most + 1
    assert all(tick.is_integer() and -1e-6 < (tick - low) / span < 1 + 1e-6 for tick in ticks)


def test_a_logarithmic_axis_gives_each_power_of_ten_the_same_room():
    axis = Axis(100, 10**8, str, logarithmic=True)
    assert [axis.share(value) for value in (0, 10**5, 10**9)] == pytest.approx([0, 0.5, 1])
    assert axis.ticks(4) == [10**2, 10**4, 10**6, 10**8]


@given(
    st.sampled_from([(2, 2), (7, 5), (10, 8), (256, 1), (256, 200)]),
    st.integers(1, 10**6),
    st.booleans(),
)
def test_the_plot_holds_the_best_size_and_names_the_best_known(instance, best, log):
    point = Point(0, 0.0, best, best)
    progress = Progress(Settings.create(*instance), Status.PAUSED, *point, (point,), Panel())
    figure = growth_figure(RunView("name", progress, bounds(*instance), ""), logarithmic=log)
    assert figure.y.low < best < figure.y.high <= 2 * best + 2
    assert (
        figure.levels[0]
        .label.lstrip("↑↓ ")
        .startswith(("published", "patui has", "lower", "optimum"))
    )


def test_every_ending_tells_the_user_what_it_means():
    point = Point(0, 0.0, 63, 63)
    progress = Progress(Settings.create(7, 5), Status.FULL, *point, (point,), Panel())

    def said(**changes):
        return outcome(RunView("run", replace(progress, **changes), None, ""))

    assert said(status=Status.FINISHED).startswith("No larger code")
    assert len({said(status=status, best=64) for status in Status}) == len(Status)


async def test_the_facts_inside_a_search_are_not_cut_by_its_bars(opened):
    async with opened() as user:
        await user.fill(searcher="ea", budget=100)
        await user.press("s")
        panel = Panel("Inside", (("its source", "normaliser"),), (("order 120", 78),))
        user.app.query_one(InsidePanel).show(panel)
        await user.settle()
        assert re.search(r"its source +normaliser +order 120 ▇+ 78", user.screen)
