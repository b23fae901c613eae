"""Rewrite the manual's tables of sizes from the product: `python tools/size_tables.py`.

Each table stands between the lines `<!-- sizes: NAME -->` and `<!-- end -->`.
"""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from patui.codes.instance import Instance
from patui.known.comparison import KnownSizes, known_sizes
from patui.metrics import find_metric
from patui.quantities import format_size

ROOT = Path(__file__).parent.parent
PAGES = ("README.md", "docs/bounds.md", "docs/rank-modulation.md")
MARKED = re.compile(r"(<!-- sizes: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)

HEADLINE = ((7, 5), (8, 5), (8, 6), (10, 8), (10, 9), (16, 13), (18, 17), (21, 20))


def table(heads: list[str], rows: Iterable[list[str]]) -> str:
    """In Markdown, without the rows that have only their label."""
    lines = ["| " + " | ".join(row) + " |" for row in (heads, *rows) if any(row[1:])]
    lines.insert(1, "|---|" + "--:|" * (len(heads) - 1))
    return "\n".join(lines) + "\n"


def number(size: int | None) -> str:
    return "" if size is None else f"{size:,}"


def cell(n: int, d: int, metric: str = "hamming") -> str:
    """The size that patui has ready, and any published or unconfirmed size beside it."""
    sizes = known_sizes(Instance.parse(n, d, metric=metric))
    ready = sizes.ready.value
    if ready == sizes.proven_upper:
        return f"{number(ready)}★"
    others = [number(sizes.published.value)] if sizes.published else []
    others += [f"{number(sizes.lower.value)} exist"] * (not others and sizes.lower.value > ready)
    others += [f"{number(sizes.unconfirmed.value)}?"] if sizes.unconfirmed else []
    return number(ready) + (f" ({'; '.join(others)})" if others else "")


def published(sizes: KnownSizes) -> str:
    if sizes.exact:
        return f"{number(sizes.lower.value)}, optimal"
    return number(sizes.published and sizes.published.value)


def grid(metric: str, lengths: range, distances: range) -> str:
    def entry(n: int, d: int) -> str:
        largest = n * (n - 1) // 3 if metric == "kendall" else n - 1  # beyond, the size is trivial
        return cell(n, d, metric) if d <= largest else ""

    rows = ([str(n), *(entry(n, d) for d in distances)] for n in lengths)
    return table(["n \\ d", *map(str, distances)], rows)


def near_diagonal(lengths: range) -> str:
    rows = ([f"n-{gap}", *(cell(n, n - gap) for n in lengths)] for gap in (3, 2, 1))
    return table(["d \\ n", *map(str, lengths)], rows)


def ready_sizes(lengths: Iterable[int], distances: Sequence[int], metric: str = "hamming") -> str:
    """The sizes that patui has ready, rounded if they are long, and nothing beside them."""

    def entry(n: int, d: int) -> str:
        if d > find_metric(metric).diameter(n):
            return ""
        return format_size(known_sizes(Instance.parse(n, d, metric=metric)).ready.value, 6)

    rows = ([str(n), *(entry(n, d) for d in distances)] for n in lengths)
    return table(["n \\ d", *map(str, distances)], rows)


def headline() -> str:
    with (ROOT / "docs" / "findings.csv").open(encoding="utf-8") as file:
        runs = [(int(run["n"]), int(run["d"]), int(run["size"])) for run in csv.DictReader(file)]

    def row(n: int, d: int) -> list[str]:
        sizes = known_sizes(Instance(n, d))
        evolved = max((run[2] for run in runs if run[:2] == (n, d)), default=None)
        return [f"({n},{d})", number(evolved), number(sizes.ready.value), published(sizes)]

    heads = ["(n,d)", "Paper's method", "patui", "Published"]
    return table(heads, (row(n, d) for n, d in HEADLINE))


TABLES = {
    "headline": lambda: [headline()],
    "hamming": lambda: [grid("hamming", range(5, 17), range(d, d + 6)) for d in (4, 10)],
    "diagonal": lambda: [near_diagonal(range(n, n + 8)) for n in (17, 25)],
    "long": lambda: [ready_sizes((17, 18, 20, 24, 28, 32, 48, 64), (4, 5, 6, 8, 10, 12, 16, 20))],
    "kendall": lambda: [
        *(grid("kendall", range(5, 11), range(d, d + 14)) for d in (3, 17)),
        ready_sizes(range(11, 17), (3, 5, 7, 9, 12, 15, 20, 25, 30, 40, 50, 60), "kendall"),
    ],
    "chebyshev": lambda: [
        grid("chebyshev", range(5, 11), range(2, 10)),
        grid("chebyshev", range(11, 17), range(4, 9)),
    ],
    "ulam": lambda: [
        grid("ulam", range(5, 11), range(3, 10)),
        ready_sizes(range(11, 17), range(3, 13), "ulam"),
    ],
}


def refreshed(text: str) -> str:
    return MARKED.sub(lambda old: old[1] + "\n".join(TABLES[old[2]]()) + old[3], text)


if __name__ == "__main__":
    for page in (ROOT / name for name in PAGES):
        page.write_text(refreshed(page.read_text(encoding="utf-8")), encoding="utf-8")
