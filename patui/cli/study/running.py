"""`patui study run` and `study resume`: making or adding to a study's grid, and doing its runs.

A variant is one combination of the settings, and a preset is a ready-made grid.
"""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli import flags
from patui.cli.common import open_store, takes_stdout
from patui.cli.flags import examples
from patui.cli.interrupts import INTERRUPTED, stop_on_signals
from patui.cli.output import progress_bar, say
from patui.cli.repeats import Decorator, list_of_values, one_value
from patui.cli.run import search_options
from patui.cli.study.common import check_files, files_option, print_report, studies_in, write_files
from patui.errors import InputError
from patui.quantities import counted
from patui.search.options import BUDGET, SCHEDULER, SEED, TARGET, TIME, WORKERS, Option
from patui.search.plugins.part import plugin_arguments
from patui.search.progress import Status
from patui.search.registry import SEARCHERS
from patui.search.shared import OPERATORS
from patui.search.shared.parts import Parts
from patui.sessions.names import check_name, command_on
from patui.studies.axes import AXES
from patui.studies.grid import REPETITIONS, Grid
from patui.studies.presets import PRESETS

if TYPE_CHECKING:
    from patui.actions.studies import StudyJob
    from patui.sessions.store import Store
    from patui.studies.coordinator import Pace
    from patui.studies.store import Study

_LIMITS = (
    REPETITIONS,
    replace(BUDGET, help="Evaluations for each run. Default: 10M, unless --time is given."),
    replace(TIME, help="Search time for each run, such as 5s. It compares searchers fairly."),
    replace(TARGET, help="Stop each run at this size. Default for whole: the lower bound."),
    replace(SEED, help="The seed from which each run's own is made. Random if left out."),
)
_PLACEMENT = (
    replace(WORKERS, help="Runs at a time; one for each core if left out."),
    replace(SCHEDULER, help="Do the runs on the Dask cluster at this address."),
)


def _list_option(axis: Option) -> Decorator:
    """Return the option that lists the values to compare. If it is repeated, the lists add up."""
    if axis is OPERATORS:
        help = f"{axis.help} Repeat it to compare several sets."
        return click.option(axis.flag, multiple=True, metavar=axis.metavar, help=help)
    help = f"{axis.help} {', '.join(axis.choices)}".strip()
    return list_of_values(axis.flag, metavar="LIST", help=help)


_lists = flags.together(
    click.argument("instances", metavar="[N,D]...", nargs=-1),
    list_of_values(
        "--searcher", metavar="LIST", help=f"Any of {', '.join(SEARCHERS)}. A new study has ea."
    ),
    *map(_list_option, AXES),
    flags.plugin,
)
_presets = flags.together(
    *(click.option(f"--{p.name}", is_flag=True, help=p.summary) for p in PRESETS.values())
)


@click.command(
    epilog=examples(
        ("patui study run --paper -o paper.pdf", "the paper's whole experiment"),
        ("patui study run 7,5 8,6 --fitness fit1,fit3", "30 runs of four settings"),
        ("patui study run 6-9,n-2 --searcher ea,tabu --time 2s", "at equal time"),
    )
)
@_presets
@_lists
@search_options(_LIMITS)
@flags.metric
@flags.equidistant
@one_value(
    "--name", check=check_name, metavar="NAME", help="The study's name. Default: one like study-2."
)
@search_options(_PLACEMENT)
@files_option
@flags.force
@flags.db
@flags.json
def run(
    name: str | None,
    workers: str | None,
    scheduler: str | None,
    files: Sequence[Path],
    overwrite: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Run every combination of the settings on every instance, many times.

    An instance is N,D. N may be a range and D may depend on it, as in 6-10,n-2. A LIST is values
    with commas between them. An option given with --paper, --quick or --tuning overrides that
    preset's value. Ctrl-C pauses, and `patui study resume` goes on.
    """
    from patui.actions.studies import StudyJob, ready_plugins

    grid, stem = _chosen_grid(options)
    with open_store() as store:
        check_files(files, overwrite, as_json)
        plugins = ready_plugins(grid)
        job = StudyJob(lambda: studies_in(store).add(grid, name, stem), workers, scheduler, plugins)
        _conclude(store, _work(store, job), files, overwrite, as_json)


@click.command(
    epilog=examples(
        ("patui study resume paper", "do the runs that are missing"),
        ("patui study resume quick --repetitions 30", "add more runs of each setting"),
        ("patui study resume quick --population 100", "add a value, and run only what is new"),
    )
)
@flags.name
@_lists
@search_options((replace(REPETITIONS, help="A new, larger total.", default=None), *_PLACEMENT))
@files_option
@flags.force
@flags.db
@flags.json
def resume(
    name: str,
    workers: str | None,
    scheduler: str | None,
    files: Sequence[Path],
    overwrite: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Continue a study, or add to it. No finished run is done again.

    The instances and the values that are given join those that the study has. Its runs keep their
    numbers, and the new ones get the seeds that they would have had from the start.
    """
    from patui.actions.studies import StudyJob, ready_plugins

    offered = Parts.loaded(options["plugin"]).plugins
    added = _given(options) | {"plugin": offered}
    with open_store() as store:
        found = studies_in(store).get(name)
        check_files(files, overwrite, as_json)
        grid = found.grid.extended(**added)
        if found.done < len(grid):
            plugins = ready_plugins(grid, offered, studies_in(store).finished_runs(found))
            job = StudyJob(
                lambda: studies_in(store).extend(found, **added), workers, scheduler, plugins
            )
            found = _work(store, job)
        else:
            say("Nothing is left to do. To add runs, give more --repetitions or a new value.")
        _conclude(store, found, files, overwrite, as_json)


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, (), False)}


def _chosen_grid(options: dict[str, Any]) -> tuple[Grid, str]:
    """Return the grid that the options ask for, and the stem of the study's default name."""
    given = _given(options)
    presets = [preset for name, preset in PRESETS.items() if given.pop(name, False)]
    if len(presets) > 1:
        raise InputError(f"Choose either --{presets[0].name} or --{presets[1].name}.")
    if presets:
        return presets[0].grid(**given), presets[0].name
    if "instances" not in given:
        named = ", ".join(f"--{name}" for name in PRESETS)
        raise InputError(f"Name the instances, such as 7,5 8,6, or choose one of {named}.")
    return Grid.create(**given), "study"


def _work(store: "Store", job: "StudyJob") -> "Study":
    """Do a study's runs with a progress bar, until they end or a signal pauses them."""
    with closing(job.executor), stop_on_signals() as stop:
        left, workers = job.pace.total - job.pace.done, counted(job.executor.workers, "worker")
        say(
            f"Study {job.study.name!r}: {left:,} runs to do on {workers}. Ctrl-C pauses.",
            *job.notes,
        )
        with progress_bar() as show:

            def show_pace(pace: "Pace") -> None:
                show(pace.done / pace.total, str(pace))
                if not pace.has_workers:
                    say("The Dask scheduler has no workers left. Start one, or pause with Ctrl-C.")

            return job.run(store, stop, show_pace)


def _conclude(
    store: "Store", ended: "Study", files: Sequence[Path], overwrite: bool, as_json: bool
) -> None:
    """Write the files and print the report. After a pause, say how to resume and exit with 130."""
    from patui.studies.report import Report

    found = Report.of(studies_in(store), ended)
    if ended.status is not Status.FINISHED:
        if as_json:
            print_report(found, as_json)
        unwritten = [word for path in files for word in ("--out", str(path))]
        command = command_on(
            ended.name, "study", "resume", *plugin_arguments(ended.grid.plugins), *unwritten
        )
        say(f"Paused after {ended.done:,} of {len(ended.grid):,} runs. Go on with: {command}")
        raise click.exceptions.Exit(INTERRUPTED)
    write_files(found, files, overwrite)
    if not any(map(takes_stdout, files)):
        print_report(found, as_json)
