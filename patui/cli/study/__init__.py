"""`patui study`: comparing the settings of a search by running each with many seeds.

A study's grid lists its runs: every combination of instance and settings, repeated.
"""

import click

from patui.cli.flags import examples
from patui.cli.study.managing import delete, list_
from patui.cli.study.results import export, replay, report
from patui.cli.study.running import resume, run


@click.group(
    commands=[run, resume, report, export, replay, list_, delete],
    epilog=examples(
        ("patui study run --quick", "the paper's variants, in about a minute"),
        ("patui study report quick -o boxes.png", "its box plots as a figure"),
        ("patui study export quick 7,5", "the largest code that it found there"),
    ),
)
def study() -> None:
    """Compare settings over many seeds, with plots and tests."""
