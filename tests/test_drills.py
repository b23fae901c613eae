"""The quick drills. `python -m tools.drills` runs them all at full size."""

from pathlib import Path
from sys import executable

import pytest

from patui.search.registry import SEARCHERS
from tools.drills.harness import execute

KILLS = len(SEARCHERS) + 3  # and cosets, and Kendall with orbit and ea


@pytest.mark.parametrize(
    "drills", ["kills", "writers full-disk closed-terminal closed-pipe read-only"]
)
def test_drills(drills):
    # In a process of their own, as some drills fork.
    command = [executable, "-m", "tools.drills", *drills.split(), "--kills", KILLS]
    outcome = execute(command, cwd=Path(__file__).parents[1])
    for drill in drills.split():
        assert f"| {drill} | passed |" in outcome.output, outcome.output + outcome.messages
