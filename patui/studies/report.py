"""Presenting a study's results: as tables for a terminal, as JSON, or in a CSV or figure file.

Results are grouped by instance (n and d), and then by variant (a searcher with its settings).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.extras import MissingExtraError
from patui.figures import FIGURE_SUFFIXES, is_figure, require_matplotlib
from patui.formats.files import check_writable, is_standard_output, open_output
from patui.formats.writer import tidy_csv
from patui.quantities import counted, format_limits
from patui.search.shared import OPERATORS
from patui.studies import tables
from patui.studies.boxplot import BoxPlot
from patui.studies.comparison import Comparison, compare
from patui.studies.figure import save_figure
from patui.studies.grid import AXES, parse_instances
from patui.studies.store import Studies, Study
from patui.studies.summary import Summary, summarise

SUFFIXES = (".csv", *FIGURE_SUFFIXES)
_OPTIONS = tuple(option.name for option in (*AXES, OPERATORS))
_CSV_COLUMNS = (
    *("study", "run", "n", "d", "variant", "searcher", *_OPTIONS),
    *("equidistant", "budget", "time", "target", "repetition", "seed"),
    *("size", "evaluations", "seconds", "status", "best_known", "best_known_evidence", "revision"),
    "metric",
)


@dataclass(frozen=True)
class Report:
    """The results of a study's finished runs, which may be only some of its runs."""

    study: Study
    summaries: list[Summary]

    @classmethod
    def of(cls, studies: Studies, study: Study, only: object = None) -> "Report":
        """Return a study's report. `only`, such as "7,5 8,6", limits it to those instances."""
        summaries = summarise(study.grid, studies.finished_runs(study))
        if only:
            metric = study.grid.metric
            wanted = parse_instances(only, metric)
            present = {Instance(c.n, c.d, metric=metric) for c in study.grid.cells}
            for instance in set(wanted) - present:
                raise InputError(f"Study {study.name!r} has no instance {instance}.")
            summaries = [
                one
                for one in summaries
                if replace(one.bounds.instance, equidistant=False) in wanted
            ]
        return cls(study, summaries)

    def render(self, all_pairs: bool = False) -> Iterator[RenderableType]:
        """Yield a table and box plots for each instance, and then a key to the columns.

        `all_pairs` adds a test of every pair of variants, and needs scipy. Otherwise, if scipy is
        missing, a note takes the place of the tests.
        """
        yield Text.assemble((self.study.name, "bold"), f": {describe(self.study)}")
        keys = [tables.SUMMARY_KEY]
        for summary in self.summaries:
            tests, key = tables.tests_and_key(summary, needed=all_pairs)
            keys.append(key)
            yield from _render_summary(summary, tests, all_pairs)
        if self.summaries:
            yield Text("\n" + "\n".join(filter(None, dict.fromkeys(keys))), style="dim")

    def to_json(self) -> dict[str, Any]:
        return self.study.to_json() | {"instances": list(map(_summary_json, self.summaries))}

    def write(self, path: Path, overwrite: bool = False) -> None:
        """Write the runs as CSV or the box plots as a figure, as the extension says."""
        check_report_file(path, overwrite)
        if not self.summaries:
            raise PatuiError(f"Study {self.study.name!r} has no finished run to write yet.")
        if is_figure(path):
            save_figure(self.summaries, path, overwrite)
        else:
            with open_output(path, overwrite) as file:
                file.write(tidy_csv(_CSV_COLUMNS, _records(self.study, self.summaries)))


def check_report_file(path: Path, overwrite: bool) -> None:
    """Raise if a report could not be written to `path`, so the user hears before the study runs."""
    if is_figure(path):
        require_matplotlib()
    elif path.suffix.lower() not in SUFFIXES and not is_standard_output(path):
        raise InputError(f"A report file must end in {', '.join(SUFFIXES)}, unlike {path}.")
    check_writable(path, overwrite)


def describe(study: Study) -> str:
    """Return one line with a study's progress, the limits that all its runs share, and its seed."""
    cell = study.grid.cells[0]
    kind = cell.metric.qualified("equidistant runs" if cell.equidistant else "runs")
    runs = f"{study.done:,} of {len(study.grid):,} {kind}"
    return f"{runs} of up to {format_limits(cell.budget, cell.time)}, seed {study.grid.seed}"


def _render_summary(
    summary: Summary, tests: list[Comparison], all_pairs: bool
) -> Iterator[RenderableType]:
    yield Text(f"\n{tables.heading(summary)}", style="bold")
    yield tables.summary_table(summary, tests)
    if len(set(summary.extent)) > 1:
        yield from (Text(), BoxPlot(summary))
    best = max(summary.samples, key=lambda sample: sample.spread.max)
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


def _records(study: Study, summaries: Iterable[Summary]) -> Iterator[tuple[object, ...]]:
    """Yield a row of `_CSV_COLUMNS` for each run. Options that its searcher lacks are empty."""
    for summary in summaries:
        for sample in summary.samples:
            for number, run in sample.runs.items():
                cell = study.grid.cells[study.grid.cell_of(number)]
                yield (
                    *(study.name, number, cell.n, cell.d, str(sample.variant), cell.searcher),
                    *map(cell.options.get, _OPTIONS),
                    *(int(cell.equidistant), cell.budget, cell.time, cell.target),
                    *(study.grid.repetition_of(number), run.seed, run.size),
                    *(run.evaluations, round(run.seconds, 4), run.status),
                    *(summary.bounds.lower, summary.bounds.lower_evidence, run.revision),
                    cell.metric,
                )
