"""Rewrite the manual's tables of sizes from the product: `python tools/size_tables.py`.

Each table stands between the lines `<!-- sizes: NAME -->` and `<!-- end -->`.
"""

import csv
import re
from collections.abc import Iterable
from pathlib import Path

from patui import Bounds, bounds
from patui.known.standing import Rank, standing

ROOT = Path(__file__).parent.parent
PAGES = ("README.md", "docs/bounds.md", "docs/rank-modulation.md")
MARKED = re.compile(r"(<!-- sizes: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)

HEADLINE_CELLS = ((7, 5), (8, 6), (10, 5), (10, 8), (10, 9), (12, 6), (15, 13), (21, 20))
PAPER_TABLE = {(7, 5): 77, (8, 6): 336, (10, 8): 720, (10, 9): 49}  # arXiv 2111.13252, Table 1
MARKS = {Rank.OPTIMAL: "★", Rank.ABOVE: "▲", Rank.LEVEL: "=", Rank.SHORT: "▼"}


def table(heads: list[str], rows: Iterable[list[str]]) -> str:
    """In Markdown, without the rows that have only their label."""
    lines = ["| " + " | ".join(row) + " |" for row in (heads, *rows) if any(row[1:])]
    lines.insert(1, "|---|" + "--:|" * (len(heads) - 1))
    return "\n".join(lines) + "\n"


def number(size: int | None) -> str:
    return "" if size is None else f"{size:,}"


def cell(known: Bounds) -> str:
    """The size that patui hands over, its standing, and the listed value with its evidence."""
    place = standing(known.available, known)
    judged = place.rank in (Rank.OPTIMAL, Rank.SHORT) or place.against.listed
    text = number(known.available) + (MARKS[place.rank] if judged else "")
    if known.literature is None:
        return text
    listed = "" if known.literature == known.available else f"{number(known.literature)} "
    return f"{text} ({listed}{known.literature_evidence[0]})"


def grid(metric: str, lengths: range, distances: range) -> str:
    def entry(n: int, d: int) -> str:
        largest = n * (n - 1) // 3 if metric == "kendall" else n - 1  # beyond, the size is trivial
        return cell(bounds(n, d, metric=metric)) if d <= largest else ""

    rows = ([str(n), *(entry(n, d) for d in distances)] for n in lengths)
    return table(["n \\ d", *map(str, distances)], rows)


def near_diagonal(lengths: range) -> str:
    rows = ([f"n-{gap}", *(cell(bounds(n, n - gap)) for n in lengths)] for gap in (3, 2, 1))
    return table(["d \\ n", *map(str, lengths)], rows)


def headline() -> str:
    with (ROOT / "docs" / "findings.csv").open(encoding="utf-8") as file:
        runs = [(int(run["n"]), int(run["d"]), int(run["size"])) for run in csv.DictReader(file)]

    def row(n: int, d: int) -> list[str]:
        known = bounds(n, d)
        evolved = max((run[2] for run in runs if run[:2] == (n, d)), default=None)
        place = standing(known.available, known)
        listed = known.literature and f"{number(known.literature)} ({known.literature_evidence})"
        sizes = map(number, (evolved, PAPER_TABLE.get((n, d)), known.available))
        return [f"({n},{d})", *sizes, listed or "", place.rank]

    heads = ["(n,d)", "Paper's method", "Paper's table", "patui", "Listed", "Standing"]
    return table(heads, (row(n, d) for n, d in HEADLINE_CELLS))


TABLES = {
    "headline": lambda: [headline()],
    "hamming": lambda: [grid("hamming", range(5, 17), range(d, d + 6)) for d in (4, 10)],
    "diagonal": lambda: [near_diagonal(range(n, n + 8)) for n in (17, 25)],
    "kendall": lambda: [grid("kendall", range(5, 11), range(d, d + 14)) for d in (3, 17)],
    "chebyshev": lambda: [
        grid("chebyshev", range(5, 11), range(2, 10)),
        grid("chebyshev", range(11, 17), range(4, 9)),
    ],
    "ulam": lambda: [grid("ulam", range(5, 11), range(3, 10))],
}


def refreshed(text: str) -> str:
    return MARKED.sub(lambda old: old[1] + "\n".join(TABLES[old[2]]()) + old[3], text)


if __name__ == "__main__":
    for page in (ROOT / name for name in PAGES):
        page.write_text(refreshed(page.read_text(encoding="utf-8")), encoding="utf-8")
