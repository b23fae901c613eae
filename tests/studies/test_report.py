import csv
import io
import re
import statistics
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console

from patui.errors import InputError, PatuiError
from patui.studies.boxplot import BoxPlot, Scale
from patui.studies.figure import draw
from patui.studies.grid import Grid
from patui.studies.report import Report
from patui.studies.summary import Spread

PAPER_VARIANTS = {"searcher": "ea,random", "fitness": "fit1,fit3", "policy": "plain,reset"}


def size(cell, repetition):
    """With resets, 34 to 42 at (7,6), whose optimum is 42; without, 11 to 19. Always n at d = n."""
    if cell.d == cell.n:
        return cell.n
    return repetition + (33 if cell.options["policy"] == "reset" else 10)


@pytest.fixture
def report(made_up):
    return made_up(size, "7,6 7,7", "=[/x]", policy="plain,reset", repetitions=9)


def rendered(report, width=80, **options):
    console = Console(file=io.StringIO(), width=width)
    for part in report.render(**options):
        console.print(part)
    return console.file.getvalue()


def without(monkeypatch, *modules):
    for module in modules:
        monkeypatch.setitem(sys.modules, module, None)


def test_the_summary_matches_the_statistics_module(made_up):
    sizes = [12, 42, 17, 13, 42, 30]
    report = made_up(lambda _, repetition: sizes[repetition - 1], "7,6", repetitions=6)
    (row,) = report.to_json()["instances"][0]["variants"]
    assert [row["q1"], row["median"], row["q3"]] == statistics.quantiles(sizes, method="inclusive")
    assert (row["min"], row["max"], row["mean"]) == (12, 42, statistics.mean(sizes))
    assert (row["goal"], row["success_rate"], row["best_run"]) == (42, 2 / 6, 2)


def test_success_never_rests_on_an_unconfirmed_size(made_up):
    (summary,) = made_up(lambda *_: 3267, "9,5", repetitions=2).summaries
    assert (summary.bounds.lower, summary.bounds.lower_evidence) == (3456, "unchecked")
    assert (summary.samples[0].goal, summary.samples[0].successes) == (3267, 2)


def test_an_unconfirmed_size_is_in_the_json_alone(made_up, tmp_path):
    report = made_up(lambda _, repetition: 3000 + repetition, "9,5", repetitions=2)
    texts = [rendered(report), draw(report.summaries).axes[0].get_title()]
    for name in ("runs.csv", "table.tex"):
        report.write(tmp_path / name)
        texts.append((tmp_path / name).read_text())
    for text in texts:
        assert "3267" in text.replace("3,267", "3267")
        assert not re.search("3,?456|unconfirmed|unchecked", text)
    assert report.to_json()["instances"][0]["bounds"]["lower"] == 3456


def test_success_is_against_the_target_if_there_is_one(made_up):
    report = made_up(size, "7,6", target=40, repetitions=9)
    assert report.summaries[0].samples[0].successes == 3


def test_the_table_and_the_boxes(report):
    text = rendered(report, all_pairs=True)
    rows = [line.split() for line in text.splitlines()]
    assert text.startswith("=[/x]: 36 of 36 runs")
    assert ["EA2", "fit3", "36", "38", "40", "42", "90%", "1/9", "leader"] in rows
    assert ["EA1", "fit3", "13", "15", "17", "19", "36%", "0/9", "1.00", "0.00041*"] in rows
    assert ["EA2", "fit3", "EA1", "fit3", "1.00", "0.00041", "0.00041*"] in rows
    assert text.count("█") == 2
    assert "Largest code: 42 words, from run 34." in text


def test_a_best_known_size_too_large_for_a_float(made_up):
    report = made_up(lambda _, repetition: repetition, "256,3", repetitions=2)
    assert "<1%" in rendered(report)
    assert len(draw(report.summaries).axes) == 1


def test_a_box_is_drawn_to_scale():
    scale = Scale(10, 30, 21)
    assert scale.box(Spread(12, 15, 17, 20, 28)) == "  ├──▒▒█▒▒▒───────┤  "
    assert scale.axis() == "10       20        30"


@given(st.lists(st.integers(1, 5_000_000), min_size=5, max_size=5), st.integers(12, 120))
def test_a_box_and_its_axis_always_fit(values, width):
    spread = Spread(*sorted(values))
    scale = Scale(spread.min, spread.max, width)
    assert len(scale.box(spread)) == len(scale.axis()) == width
    assert scale.box(spread).count("█") == 1
    assert all(spread.min <= int(label) <= spread.max for label in scale.axis().split())


def test_the_figure_follows_the_papers_layout(made_up):
    figure = draw(made_up(size, "7-8,n-1 7-8,n-2 7,7", repetitions=3, **PAPER_VARIANTS).summaries)
    assert [axes.get_title().split()[0] for axes in figure.axes] == [
        *("(7,5)", "(7,6)", "(8,6)", "(8,7)")
    ]
    assert [text.get_text() for text in figure.legends[0].texts] == ["EA1", "EA2", "RS1", "RS2"]
    panel = figure.axes[0]
    assert [tick.get_text() for tick in panel.get_xticklabels()] == ["fit1", "fit3", "RS1", "RS2"]
    boxes = [patch.get_path().get_extents() for patch in panel.patches]
    assert [(box.y0, box.y1) for box in boxes] == [(11.5, 12.5), (34.5, 35.5)] * 3


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_figures_follow_the_extension(report, tmp_path, name, start):
    report.write(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_the_csv_is_tidy_and_holds_no_formula(report, tmp_path):
    report.write(tmp_path / "runs.csv")
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text().splitlines()))
    assert sorted(int(row["run"]) for row in rows) == list(range(1, 37))
    for row in rows:
        run = report.study.grid.settings(int(row["run"]))
        assert (row["study"], row["policy"]) == ("'=[/x]", run.options["policy"])
        assert (int(row["seed"]), int(row["size"])) == (run.seed, size(run, int(row["repetition"])))


def test_files_are_refused_with_a_reason(report, studies, tmp_path):
    (tmp_path / "mine.csv").write_text("precious")
    with pytest.raises(PatuiError, match="already exists"):
        report.write(tmp_path / "mine.csv")
    assert (tmp_path / "mine.csv").read_text() == "precious"
    with pytest.raises(InputError, match="must end in"):
        report.write(tmp_path / "a.xlsx")
    with pytest.raises(PatuiError, match="no finished run"):
        Report.of(studies, studies.add(Grid.create("7,5"))).write(tmp_path / "a.png")


def test_a_report_can_keep_to_some_instances(report, studies):
    assert list(map(str, Report.of(studies, report.study, "7,7").summaries)) == ["(7,7)"]
    with pytest.raises(InputError, match=r"no instance \(8,6\)"):
        Report.of(studies, report.study, "8,6")


def test_without_the_extra_only_tests_and_figures_are_missing(report, tmp_path, monkeypatch):
    without(monkeypatch, "scipy.stats", "matplotlib.figure")
    text = rendered(report, width=200)
    assert "90%" in text
    assert "█" in text
    assert "Mann-Whitney tests need scipy" in text
    assert report.to_json()["instances"][0]["tests"] is None
    report.write(tmp_path / "runs.csv")
    with pytest.raises(PatuiError, match=r"Figures need matplotlib.*\[reports\]"):
        report.write(tmp_path / "a.png")
    with pytest.raises(PatuiError, match="need scipy"):
        rendered(report, all_pairs=True)


def test_a_box_plot_falls_back_to_ascii(report):
    output = io.TextIOWrapper(io.BytesIO(), "cp1252", errors="replace")
    Console(file=output, width=80).print(BoxPlot(report.summaries[0]))
    output.seek(0)
    drawn = output.read()
    assert "#" in drawn
    assert "?" not in drawn
