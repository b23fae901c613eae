"""A study's report: for a terminal, for a script, or as a file."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.formats.files import check_writable, is_standard_output, open_output
from patui.quantities import format_count, format_duration
from patui.studies import tables
from patui.studies.boxplot import BoxPlot
from patui.studies.comparison import Comparison, compare
from patui.studies.extra import MissingExtraError
from patui.studies.figure import FIGURE_SUFFIXES, require_matplotlib, save_figure
from patui.studies.instances import parse_instances
from patui.studies.store import Studies, Study
from patui.studies.summary import Summary, summarise
from patui.studies.tidy import tidy_csv

SUFFIXES = (".csv", *FIGURE_SUFFIXES)


@dataclass(frozen=True)
class Report:
    """The runs that have finished, which may be only some of the study's."""

    study: Study
    instances: list[Summary]

    @classmethod
    def of(cls, studies: Studies, study: Study, only: object = None) -> "Report":
        """`only` lists the instances to keep, as they are typed."""
        instances = summarise(study.grid, studies.outcomes(study))
        if only:
            wanted = parse_instances(only)
            for cell in set(wanted) - {Instance(c.n, c.d) for c in study.grid.cells}:
                raise InputError(f"Study {study.name!r} has no instance {cell}.")
            instances = [one for one in instances if Instance(one.bounds.n, one.bounds.d) in wanted]
        return cls(study, instances)

    def render(self, all_pairs: bool = False) -> Iterator[RenderableType]:
        """A table and box plots for each instance. Without scipy the tests give way to a note."""
        yield Text.assemble((self.study.name, "bold"), f": {describe(self.study)}")
        key = tables.TEST_KEY
        for instance in self.instances:
            tests: list[Comparison] = []
            try:
                tests = compare(instance)
            except MissingExtraError as error:
                if all_pairs:
                    raise
                key = str(error)
            yield from _render_instance(instance, tests, all_pairs)
        if self.instances:
            yield Text(f"\n{tables.SUMMARY_KEY}\n{key}", style="dim")

    def to_json(self) -> dict[str, Any]:
        return self.study.to_json() | {"instances": list(map(_instance_json, self.instances))}

    def write(self, path: Path, overwrite: bool = False) -> None:
        """Write the runs as CSV or the box plots as a figure, as the extension says."""
        check_report_file(path, overwrite)
        if not self.instances:
            raise PatuiError(f"Study {self.study.name!r} has no finished run to write yet.")
        if path.suffix.lower() in FIGURE_SUFFIXES:
            save_figure(self.instances, path, overwrite)
        else:
            with open_output(path, overwrite) as file:
                file.write(tidy_csv(self.study, self.instances).encode())


def check_report_file(path: Path, overwrite: bool) -> None:
    """Fail now rather than after the study."""
    if path.suffix.lower() in FIGURE_SUFFIXES:
        require_matplotlib()
    elif path.suffix.lower() not in SUFFIXES and not is_standard_output(path):
        raise InputError(f"A report file must end in {', '.join(SUFFIXES)}, unlike {path}.")
    check_writable(path, overwrite)


def describe(study: Study) -> str:
    """Progress, and the limits that all the runs share."""
    cell = study.grid.cells[0]
    limits = [f"{format_count(cell.budget)} evaluations"] if cell.budget else []
    limits += [format_duration(cell.time)] if cell.time else []
    kind = "equidistant runs" if cell.equidistant else "runs"
    runs = f"{study.done:,} of {len(study.grid):,} {kind}"
    return f"{runs} of up to {' or '.join(limits)}, seed {study.grid.seed}"


def _render_instance(
    instance: Summary, tests: list[Comparison], all_pairs: bool
) -> Iterator[RenderableType]:
    yield Text(f"\n{tables.heading(instance)}", style="bold")
    yield tables.summary_table(instance, tests)
    if len(set(instance.extent)) > 1:
        yield from (Text(), BoxPlot(instance))
    best = max(instance.samples, key=lambda sample: sample.spread.max)
    yield Text(f"Largest code: {instance.extent[1]:,} words, from run {best.best_run}.")
    if all_pairs and tests:
        yield from (Text(), tables.pairs_table(tests))


def _instance_json(instance: Summary) -> dict[str, Any]:
    try:
        tests = [test.to_json() for test in compare(instance)]
    except MissingExtraError:
        tests = None
    return {
        "n": instance.bounds.n,
        "d": instance.bounds.d,
        "bounds": instance.bounds.to_json(),
        "variants": [sample.to_json() for sample in instance.samples],
        "tests": tests,
    }
