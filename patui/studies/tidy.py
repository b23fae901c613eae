"""A study's runs as tidy CSV: one row a run, one column a variable."""

import csv
import io
from collections.abc import Iterable

from patui.search.shared import OPERATORS
from patui.studies.grid import AXES
from patui.studies.store import Study
from patui.studies.summary import Summary

_OPTIONS = tuple(option.name for option in (*AXES, OPERATORS))
COLUMNS = (
    *("study", "run", "n", "d", "variant", "searcher", *_OPTIONS),
    *("equidistant", "budget", "time", "target", "repetition", "seed"),
    *("size", "evaluations", "seconds", "status", "best_known", "best_known_evidence", "revision"),
)


def tidy_csv(study: Study, instances: Iterable[Summary]) -> str:
    """An option that a searcher does not have is left empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for instance in instances:
        for sample in instance.samples:
            for number, outcome in sample.runs.items():
                cell = study.grid.cells[study.grid.cell_of(number)]
                row = (
                    *(study.name, number, cell.n, cell.d, str(sample.variant), cell.searcher),
                    *map(cell.options.get, _OPTIONS),
                    *(int(cell.equidistant), cell.budget, cell.time, cell.target),
                    *(study.grid.repetition_of(number), outcome.seed, outcome.size),
                    *(outcome.evaluations, round(outcome.seconds, 4), outcome.status),
                    *(instance.bounds.lower, instance.bounds.lower_evidence, outcome.revision),
                )
                writer.writerow(map(_inert, row))
    return text.getvalue()


def _inert(value: object) -> object:
    """Keep a spreadsheet from reading text as a formula."""
    formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if formula else value
