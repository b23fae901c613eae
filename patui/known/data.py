"""The tables that ship with this package."""

import csv
from pathlib import Path


def read_table(path: str) -> list[dict[str, str]]:
    """The rows of a CSV file, given by its path from this folder."""
    with (Path(__file__).parent / path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
