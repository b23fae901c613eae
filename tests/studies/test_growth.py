import csv
import io
import statistics
from contextlib import closing
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console

from patui.executors import Threads
from patui.search.progress import Status
from patui.search.runner import Run
from patui.studies.coordinator import run_study
from patui.studies.figure import draw_growth
from patui.studies.grid import Grid
from patui.studies.growth import growth_curves
from patui.studies.growth_plot import GrowthPlot
from patui.studies.history import marks_up_to, sizes_at, thinned
from patui.studies.report import Report
from patui.studies.summary import summarise
from patui.studies.worker import FinishedRun
from patui.tui.studies.growth import growth_figure


def finished(studies, instances, **options):
    with closing(Threads(2)) as executor:
        grid = Grid.create(instances, seed=1, **options)
        study = run_study(studies, studies.add(grid), executor)
    return Report.of(studies, study, growth=True)


def made_up_curves(*variants, status=Status.FINISHED):
    """Each variant is a list of histories, one for each run, which ends at its last row."""
    repetitions = len(variants[0])
    grid = Grid.create("9,7", stagnation=list(range(1, len(variants) + 1)), repetitions=repetitions)
    histories = (history for each in zip(*variants, strict=True) for history in each)
    runs = [FinishedRun(0, h[-1][1], h[-1][0], 0, status, 1, h) for h in histories]
    (summary,) = summarise(grid, dict(enumerate(runs, start=1)))
    return summary, growth_curves(summary)


def drawn(curves, width=80, encoding="utf-8"):
    output = io.TextIOWrapper(io.BytesIO(), encoding)
    Console(file=output, width=width).print(GrowthPlot(curves))
    output.seek(0)
    return output.read().splitlines()


@given(st.lists(st.integers(1, 10**7), max_size=400))
def test_a_thinned_history_is_exact_at_every_mark(gains):
    history = tuple((at, size) for size, at in enumerate([0, *sorted(gains)], start=1))
    marks = marks_up_to(10**7)
    assert sizes_at(thinned(history), marks) == [1 + sum(g <= m for g in gains) for m in marks]
    assert len(thinned(history)) < 140


def test_the_curves_are_the_quartiles_of_runs_that_stop_there(studies, tmp_path):
    report = finished(
        studies, "6,5", searcher="ea,random", population=10, budget=1234, repetitions=4
    )
    report.write(tmp_path / "growth.csv")
    rows = list(csv.DictReader((tmp_path / "growth.csv").read_text().splitlines()))
    assert list(rows[0]) == ["n", "d", "variant", "evaluations", "q1", "median", "q3"]
    assert len(rows) == len(report.to_json()["instances"][0]["growth"])
    assert rows[-1]["evaluations"] == "1234"
    for row in rows[::-5]:
        sizes = []
        for number in range(1 if row["variant"] == "EA2 fit3" else 2, 9, 2):
            run = Run(replace(report.study.grid.settings(number), budget=int(row["evaluations"])))
            run.run()
            sizes.append(run.progress.best)
        quartiles = [float(row[name]) for name in ("q1", "median", "q3")]
        assert quartiles == statistics.quantiles(sizes, method="inclusive")


def test_every_curve_ends_at_the_numbers_in_the_table(studies):
    report = finished(studies, "4,4 7,5", searcher="ea,random", time="20ms", repetitions=3)
    for curve in (curve for curves in report.curves for curve in curves):
        assert curve.points[-1][1:] == curve.sample.spread[1:4]


def test_only_a_variant_that_reached_its_goal_goes_on_beyond_its_runs():
    short, long = [((0, 1), (50, 9))], [((0, 1), (700, 9))]
    for status, ends in ((Status.FINISHED, [50, 700]), (Status.OPTIMAL, [700, 700])):
        _, curves = made_up_curves(short, long, status=status)
        assert [curve.points[-1].evaluations for curve in curves] == ends


def test_the_terminal_draws_medians_and_bands_to_scale():
    _, curves = made_up_curves([((0, 30), (1000, size)) for size in (30, 33, 39, 45, 60)])
    lines = drawn(curves)[1:17]
    column = "".join(line.ljust(80)[79] for line in lines)
    assert lines[0].startswith("45 ┤")
    assert lines[-1].startswith("30 ┤●●")
    assert column == "░" * 6 + "●" + "░" * 6 + " " * 3


def test_curves_that_coincide_are_all_seen():
    _, curves = made_up_curves(*[[((0, 5), (1000, 5))]] * 4)
    assert set("●x+o") < set(drawn(curves)[1])


@pytest.mark.parametrize(
    "history", [((0, 1),), ((0, 7), (3, 8)), ((0, 10**200), (10**15, 10**201))]
)
def test_any_curves_can_be_drawn_everywhere(history):
    summary, curves = made_up_curves(*[[history]] * 5)
    lines = drawn(curves, 60, "ascii")
    assert max(map(len, lines)) <= 60
    assert sum("median" in line for line in lines) == 5
    assert len(growth_figure(curves, summary.samples[4]).bands) == 3
    draw_growth([(summary, curves)]).savefig(io.BytesIO(), format="svg")


def test_the_figure_has_each_variants_band_and_a_pen_of_its_own():
    runs = [[((0, 50), (1000, 50 + v + gain)) for gain in (0, 2, 8)] for v in range(12)]
    figure = draw_growth([made_up_curves(*runs)])
    (axes,) = figure.axes
    assert [line.get_ydata()[-1] for line in axes.lines] == [52 + v for v in range(12)]
    assert [b.get_paths()[0].get_extents().y1 for b in axes.collections] == [
        55 + v for v in range(12)
    ]
    assert len({(line.get_color(), line.get_linestyle()) for line in axes.lines}) > 7
    figure.draw_without_rendering()
    legend = figure.legends[0].get_window_extent()
    assert 0 <= legend.x0 < legend.x1 <= figure.bbox.x1
    assert legend.y0 >= axes.title.get_window_extent().y1
