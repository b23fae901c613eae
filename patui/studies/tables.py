"""The tables of a study's report, which the command line and the app both show.

Each instance has a table with a row for each variant (a searcher with particular settings). The
leader is the variant with the largest median code size, and the others are tested against it. The
reference size is the optimum if that is known, else the published size, else a lower bound.
"""

from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from patui.extras import MissingExtraError
from patui.known.comparison import known_sizes
from patui.quantities import format_size
from patui.studies.comparison import LEVEL, Comparison, compare
from patui.studies.summary import Sample, Summary

SUMMARY_COLUMNS = ("Variant", "Q1", "Median", "Q3", "Max", "Of best", "Success")
TEST_COLUMNS = ("A12", "Holm p")

SUMMARY_KEY = (
    "Of best: the median as a share of the first size in the heading. "
    "Success: the runs that reached the target, or else the largest size known to exist."
)
TEST_KEY = (
    "A12: the chance that a run of the leader beats a run of this variant; 0.5 is a tie. "
    "Holm p: a two-sided Mann-Whitney test, corrected for all pairs on the instance; "
    f"* marks p < {LEVEL}."
)


def tests_and_key(summary: Summary, needed: bool = False) -> tuple[list[Comparison], str]:
    """Return the tests of all pairs of variants, and the text that explains their columns.

    If scipy is missing there are no tests and the text says so, or it raises if they are `needed`.
    """
    if len(summary.samples) < 2:
        return [], ""
    try:
        return compare(summary), TEST_KEY
    except MissingExtraError as error:
        if needed:
            raise
        return [], str(error)


def heading(summary: Summary) -> str:
    """Return the instance with its reference size and its upper bound, which both have a source."""
    sizes = known_sizes(summary.bounds.instance)
    size, label = sizes.reference
    own = not (sizes.exact or sizes.published)  # the reader of a paper may not know patui
    parts = [f"{summary}  {'at least' if own else label} {format_size(size)}"]
    if not sizes.exact:
        parts.append(f"at most {format_size(sizes.upper.value)}")
    return ", ".join(parts)


def format_statistic(size: float) -> str:
    """Format a size or a quartile of sizes, which may lie between two whole numbers."""
    return f"{size:,.10g}"


def _summary_cells(summary: Summary, sample: Sample) -> list[str]:
    """Return one variant's text for each of `SUMMARY_COLUMNS`."""
    _, q1, median, q3, largest = sample.spread
    # This divides one integer by another, because the reference size can be too large for a float.
    percent = round(100 * median) / known_sizes(summary.bounds.instance).reference.size
    return [
        str(sample.variant),
        *map(format_statistic, (q1, median, q3, largest)),
        f"{percent:.0f}%" if percent >= 1 else "<1%",
        f"{sample.successes}/{len(sample.runs)}",
    ]


def _leader_cells(summary: Summary, sample: Sample, tests: Iterable[Comparison]) -> list[str]:
    """Return the text for each of `TEST_COLUMNS`, from testing the leader against this sample."""
    leader = summary.leader
    for test in tests:
        if {test.first.variant, test.second.variant} == {leader.variant, sample.variant}:
            a12 = test.a12 if test.first is leader else 1 - test.a12
            return [f"{a12:.2f}", _corrected(test)]
    return ["", "leader "]


def summary_rows(summary: Summary, tests: Sequence[Comparison]) -> list[dict[str, str]]:
    """Return each variant's text by column. `TEST_COLUMNS` are among them if there are tests."""
    rows = []
    for sample in summary.samples:
        row = dict(zip(SUMMARY_COLUMNS, _summary_cells(summary, sample), strict=True))
        if tests:
            row |= zip(TEST_COLUMNS, _leader_cells(summary, sample, tests), strict=True)
        rows.append(row)
    return rows


def summary_table(summary: Summary, tests: Sequence[Comparison]) -> Table:
    """Return a table with a row for each variant, compared with the leader if there are tests."""
    rows = summary_rows(summary, tests)
    table = _table(list(rows[0]), names=1)
    for sample, row in zip(summary.samples, rows, strict=True):
        table.add_row(*map(Text, row.values()), style="bold" if sample is summary.leader else None)
    return table


def pairs_table(tests: Iterable[Comparison]) -> Table:
    """Return a table with a row for each tested pair of variants."""
    table = _table(("Ahead", "Behind", "A12", "p", "Holm p"), names=2)
    for test in tests:
        names = str(test.first.variant), str(test.second.variant)
        table.add_row(*map(Text, (*names, f"{test.a12:.2f}", f"{test.p:.2g}", _corrected(test))))
    return table


def _corrected(test: Comparison) -> str:
    """Return a test's corrected p-value as text, with a star if it is significant."""
    return f"{test.p_holm:.2g}{'*' if test.significant else ' '}"


def _table(columns: Sequence[str], names: int) -> Table:
    """Return an empty table whose first `names` columns hold names, and the others numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, column in enumerate(columns):
        if place < names:
            table.add_column(column, overflow="fold")
        else:
            table.add_column(column, justify="right", no_wrap=True)
    return table
