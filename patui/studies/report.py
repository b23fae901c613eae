"""Presenting a study's results: as tables for a terminal, as JSON, or in a file.

Results are grouped by instance (n and d), and then by variant (a searcher with its settings). A
report gives either the sizes at which the runs ended, or their growth along the way.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from patui.errors import InputError, PatuiError
from patui.extras import MissingExtraError
from patui.figures import FIGURE_SUFFIXES, is_figure, rendered, require_matplotlib
from patui.formats.files import check_writable, is_standard_output, open_output
from patui.formats.writer import tidy_csv
from patui.known.comparison import known_sizes
from patui.quantities import counted, format_limits
from patui.studies import tables
from patui.studies.axes import AXES
from patui.studies.boxplot import BoxPlot
from patui.studies.comparison import Comparison, compare
from patui.studies.figure import draw, draw_growth
from patui.studies.growth import GrowthCurve, Quartiles, growth_curves, has_history
from patui.studies.growth_plot import GROWTH_KEY, GrowthPlot
from patui.studies.instances import parse_instances
from patui.studies.latex import latex_table
from patui.studies.store import Studies, Study
from patui.studies.summary import Summary, summarise
from patui.studies.variants import unnamed_settings

SUFFIXES = (".csv", ".tex", *FIGURE_SUFFIXES)
_OPTIONS = tuple(option.name for option in AXES)
_CSV_COLUMNS = (
    *("study", "run", "n", "d", "variant", "searcher", *_OPTIONS),
    *("equidistant", "budget", "time", "target", "repetition", "seed"),
    *("size", "evaluations", "seconds", "status", "best_known", "best_known_evidence", "revision"),
    "metric",
)
_GROWTH_COLUMNS = ("n", "d", "variant", *Quartiles._fields)


@dataclass(frozen=True)
class Report:
    """The results of a study's finished runs, which may be only some of its runs."""

    study: Study
    summaries: list[Summary]
    growth: bool
    """Whether its plots and its CSV are of the growth curves."""
    curves: list[list[GrowthCurve]]
    """The curves for each of `summaries`. There are none unless the report is of growth."""

    @classmethod
    def of(
        cls, studies: Studies, study: Study, only: object = None, growth: bool = False
    ) -> "Report":
        """Return a study's report. `only`, such as "7,5 8,6", limits it to those instances."""
        summaries = summarise(study.grid, studies.finished_runs(study, histories=growth))
        if only:
            wanted = parse_instances(only, study.grid.metric)
            for instance in set(wanted) - set(study.grid.instances):
                raise InputError(f"Study {study.name!r} has no instance {instance}.")
            summaries = [
                one
                for one in summaries
                if replace(one.bounds.instance, equidistant=False) in wanted
            ]
        return cls(study, summaries, growth, list(map(growth_curves, summaries)))

    @cached_property
    def missing_curves(self) -> str | None:
        """What to run for the growth curves that were asked for and cannot be drawn, if any."""
        lacking = [one for one in self.summaries if not all(map(has_history, one.samples))]
        if not (self.growth and lacking):
            return None
        which = "some variants have" if any(self.curves) else "it has"
        return (
            f"An earlier patui ran study {self.study.name!r} without recording how its codes grew, "
            f"so {which} no curves. To get them, run it again: "
            + self.study.grid.command(one.bounds.instance for one in lacking)
        )

    def check_curves(self) -> None:
        """Raise if growth curves were asked for, and no finished run can give one."""
        if self.missing_curves and not any(self.curves):
            raise PatuiError(self.missing_curves)

    def render(self, all_pairs: bool = False) -> Iterator[RenderableType]:
        """Yield a table and its plots for each instance, and then a key to the columns.

        `all_pairs` adds a test of every pair of variants, and needs scipy. Otherwise, if scipy is
        missing, a note takes the place of the tests.
        """
        yield Text.assemble((self.study.name, "bold"), f": {describe(self.study)}")
        keys = [tables.SUMMARY_KEY]
        for summary, curves in zip(self.summaries, self.curves, strict=True):
            tests, key = tables.tests_and_key(summary, needed=all_pairs)
            keys += [key, GROWTH_KEY if curves else ""]
            yield from _render_summary(summary, curves, tests, all_pairs)
        if self.summaries:
            yield Text("\n" + "\n".join(filter(None, dict.fromkeys(keys))), style="dim")

    def to_json(self) -> dict[str, Any]:
        instances = list(map(_summary_json, self.summaries))
        for instance, curves in zip(instances, self.curves, strict=True) if self.growth else ():
            rows = _growth_records(curves)
            instance["growth"] = [dict(zip(_GROWTH_COLUMNS[2:], row, strict=True)) for row in rows]
        return self.study.to_json() | {"instances": instances}

    def write(self, path: Path, overwrite: bool = False) -> None:
        """Write the plots as a figure, the table as LaTeX or the data as CSV, by the extension."""
        check_report_file(path, overwrite)
        if not self.summaries:
            raise PatuiError(f"Study {self.study.name!r} has no finished run to write yet.")
        content = self._content(path)
        with open_output(path, overwrite) as file:
            file.write(content)

    def _content(self, path: Path) -> bytes:
        if path.suffix.lower() == ".tex":
            return latex_table(self.study.name, describe(self.study), self.summaries).encode()
        if not self.growth:
            if is_figure(path):
                return rendered(draw(self.summaries), path)
            return tidy_csv(_CSV_COLUMNS, _records(self.study, self.summaries))
        self.check_curves()
        panels = [panel for panel in zip(self.summaries, self.curves, strict=True) if panel[1]]
        if is_figure(path):
            return rendered(draw_growth(panels), path)
        rows = ((s.bounds.n, s.bounds.d, *row) for s, c in panels for row in _growth_records(c))
        return tidy_csv(_GROWTH_COLUMNS, rows)


def check_report_file(path: Path, overwrite: bool) -> None:
    """Raise if a report could not be written to `path`, so the user hears before the study runs."""
    if is_figure(path):
        require_matplotlib()
    elif path.suffix.lower() not in SUFFIXES and not is_standard_output(path):
        raise InputError(f"A report file must end in {', '.join(SUFFIXES)}, unlike {path}.")
    check_writable(path, overwrite)


def describe(study: Study) -> str:
    """Return one line with a study's progress, what all its runs share, and its seed."""
    cell = study.grid.cells[0]
    kind = cell.metric.qualified("equidistant runs" if cell.equidistant else "runs")
    runs = f"{study.done:,} of {len(study.grid):,} {kind}"
    limits = f"{runs} of up to {format_limits(cell.budget, cell.time)}"
    return ", ".join([limits, *unnamed_settings(study.grid.cells), f"seed {study.grid.seed}"])


def _render_summary(
    summary: Summary, curves: list[GrowthCurve], tests: list[Comparison], all_pairs: bool
) -> Iterator[RenderableType]:
    yield Text(f"\n{tables.heading(summary)}", style="bold")
    yield tables.summary_table(summary, tests)
    if curves:
        yield GrowthPlot(curves)
    elif len(set(summary.extent)) > 1:
        yield from (Text(), BoxPlot(summary))
    best = summary.best
    yield Text(f"Largest code: {counted(summary.extent[1], 'word')}, from run {best.best_run}.")
    if all_pairs and tests:
        yield from (Text(), tables.pairs_table(tests))


def _summary_json(summary: Summary) -> dict[str, Any]:
    try:
        tests = [test.to_json() for test in compare(summary)]
    except MissingExtraError:
        tests = None
    return {
        "n": summary.bounds.n,
        "d": summary.bounds.d,
        "bounds": summary.bounds.to_json(),
        "variants": [sample.to_json() for sample in summary.samples],
        "tests": tests,
    }


def _growth_records(curves: Iterable[GrowthCurve]) -> Iterator[tuple[object, ...]]:
    return ((str(curve.sample.variant), *point) for curve in curves for point in curve.points)


def _records(study: Study, summaries: Iterable[Summary]) -> Iterator[tuple[object, ...]]:
    """Yield a row of `_CSV_COLUMNS` for each run. Options that its searcher lacks are empty."""
    for summary in summaries:
        known = known_sizes(summary.bounds.instance).lower
        for sample in summary.samples:
            for number, run in sample.runs.items():
                cell = study.grid.cells[study.grid.cell_of(number)]
                yield (
                    *(study.name, number, cell.n, cell.d, str(sample.variant), cell.searcher),
                    *map(cell.options.get, _OPTIONS),
                    *(int(cell.equidistant), cell.budget, cell.time, cell.target),
                    *(study.grid.repetition_of(number), run.seed, run.size),
                    *(run.evaluations, round(run.seconds, 4), run.status),
                    *(known.value, known.evidence, run.revision),
                    cell.metric,
                )
