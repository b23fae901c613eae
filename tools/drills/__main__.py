"""Run the drills on Linux or macOS: `python -m tools.drills --help`, from the checkout."""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import click

from tools.drills import deadlines, faults, installed, kills, limits, writers
from tools.drills.harness import DrillError, NotHereError


@click.command()
@click.argument("names", nargs=-1)
@click.option("--kills", "kill_count", default=200, show_default=True, help="How many kills.")
@click.option("--seed", default=1, show_default=True, help="Decides the moments of the kills.")
@click.option("--python", default=sys.executable, help="The Python for the `installed` drill.")
def main(names: tuple[str, ...], kill_count: int, seed: int, python: str) -> None:
    """Run the drills in NAMES, or all of them, and print a Markdown table.

    The drills are kills, writers, full-disk, full-file-system, closed-terminal, closed-pipe,
    read-only, truncated, newer-version, damaged-checkpoint, limits, deadlines, signals,
    many-sessions and installed. The last one downloads patui's dependencies.
    """
    drills = {
        "kills": partial(kills.kills, count=kill_count, seed=seed),
        "writers": writers.writers,
        "full-disk": faults.full_disk,
        "full-file-system": faults.full_file_system,
        "closed-terminal": faults.closed_terminal,
        "closed-pipe": faults.closed_pipe,
        "read-only": faults.read_only,
        "truncated": faults.truncated,
        "newer-version": faults.newer_version,
        "damaged-checkpoint": faults.damaged_checkpoint,
        "limits": limits.limits,
        "deadlines": deadlines.deadlines,
        "signals": deadlines.signals,
        "many-sessions": limits.many_sessions,
        "installed": partial(installed.installed, python=python),
    }
    if unknown := set(names) - set(drills):
        raise click.UsageError(f"There is no drill named {min(unknown)!r}.")
    click.echo("| Drill | Outcome | Seconds | Findings |\n|---|---|--:|---|")
    failed = False
    for name in names or drills:
        began = time.monotonic()
        with tempfile.TemporaryDirectory(prefix="patui-drill-") as folder:
            try:
                outcome, findings = "passed", drills[name](Path(folder))
            except NotHereError as reason:
                outcome, findings = "skipped", str(reason)
            except DrillError as failure:
                outcome, findings, failed = "FAILED", str(failure), True
        click.echo(f"| {name} | {outcome} | {time.monotonic() - began:.0f} | {findings} |")
    sys.exit(failed)


if __name__ == "__main__":
    main()
