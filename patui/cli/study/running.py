"""`patui study run` and `patui study resume`."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli.common import (
    Command,
    db_option,
    examples,
    force_option,
    json_option,
    open_store,
    progress_bar,
    say,
    stop_on_signals,
)
from patui.cli.interrupts import INTERRUPTED
from patui.cli.run import search_options
from patui.cli.study.shared import (
    check_files,
    files_option,
    name_argument,
    print_report,
    write_files,
)
from patui.errors import InputError
from patui.executors import Executor, core_count, open_executor
from patui.search.options import BUDGET, SCHEDULER, SEED, TARGET, TIME, WORKERS
from patui.search.progress import Status
from patui.search.registry import SEARCHERS
from patui.search.shared import OPERATORS
from patui.sessions.names import command_on
from patui.studies.grid import AXES, REPETITIONS, Grid
from patui.studies.presets import PRESETS

if TYPE_CHECKING:
    from patui.studies.store import Studies, Study

_LIMITS = (
    REPETITIONS,
    replace(BUDGET, help="Evaluations for each run. Default: 10M, unless --time is given."),
    replace(TIME, help="Search time for each run, such as 5s. It compares searchers fairly."),
    replace(TARGET, help="Stop each run at this size. Default for whole: the lower bound."),
    replace(SEED, help="The study's seed, which gives every run its own. Drawn if left out."),
)
_PLACEMENT = (
    replace(WORKERS, help="Runs at a time; one for each core if left out."),
    replace(SCHEDULER, help="Do the runs on the Dask cluster at this address."),
)


def _grid_options(command: Command) -> Command:
    options = (
        *(click.option(f"--{p.name}", is_flag=True, help=p.summary) for p in PRESETS.values()),
        click.option(
            "--searcher",
            multiple=True,
            metavar="LIST",
            help=f"Any of {', '.join(SEARCHERS)}. Default: ea.",
        ),
        *(
            click.option(
                axis.flag,
                multiple=True,
                metavar="LIST",
                help=f"{axis.help} {', '.join(axis.choices)}".strip(),
            )
            for axis in AXES
        ),
        search_options((OPERATORS, *_LIMITS)),
        click.option("--equidistant", is_flag=True, help="Put every pair at exactly distance D."),
    )
    for option in reversed(options):
        command = option(command)
    return command


@click.command(
    epilog=examples(
        ("patui study run --paper -o paper.pdf", "the paper's whole experiment"),
        ("patui study run 7,5 8,6 --fitness fit1,fit3", "30 runs of four settings"),
        ("patui study run 6-9,n-2 --searcher ea,tabu --time 2s", "at equal time"),
    )
)
@click.argument("instances", metavar="[N,D]...", nargs=-1)
@_grid_options
@click.option("--name", metavar="NAME", help="The study's name. Default: such as study-2.")
@search_options(_PLACEMENT)
@files_option
@force_option
@db_option
@json_option
def run(
    name: str | None,
    workers: str | None,
    scheduler: str | None,
    files: Sequence[Path],
    overwrite: bool,
    db: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Run every combination of the settings on every instance, many times.

    An instance is N,D. N may be a range and D may follow it, as in 6-10,n-2. A LIST is values
    with commas between them. Options beside --paper, --quick or --tuning replace that preset's
    own. Ctrl-C pauses, and `patui study resume` goes on.
    """
    from patui.studies.store import Studies

    grid, stem = _chosen_grid(options)
    with open_store(db) as store:
        studies = Studies(store.db)
        check_files(store, files, overwrite, as_json)
        with closing(_open_executor(workers, scheduler)) as executor:
            study = _work(studies, studies.add(grid, name, stem), executor, scheduler is None)
        _conclude(studies, study, files, overwrite, as_json)


@click.command(
    epilog=examples(
        ("patui study resume paper", "do the runs that are missing"),
        ("patui study resume quick --repetitions 30", "add more runs of each setting"),
    )
)
@name_argument
@search_options((replace(REPETITIONS, help="A new, larger total.", default=None), *_PLACEMENT))
@files_option
@force_option
@db_option
@json_option
def resume(
    name: str,
    repetitions: str | None,
    workers: str | None,
    scheduler: str | None,
    files: Sequence[Path],
    overwrite: bool,
    db: Path | None,
    as_json: bool,
) -> None:
    """Continue a study. No finished run is done again."""
    from patui.studies.store import Studies

    with open_store(db) as store:
        studies = Studies(store.db)
        study = studies.get(name)
        check_files(store, files, overwrite, as_json)
        if repetitions is not None:
            study = studies.extend(study, repetitions)
        if study.status is Status.FINISHED:
            say("Nothing is left to do. To add runs, give more --repetitions.")
        else:
            with closing(_open_executor(workers, scheduler)) as executor:
                study = _work(studies, study, executor, scheduler is None)
        _conclude(studies, study, files, overwrite, as_json)


def _chosen_grid(options: dict[str, Any]) -> tuple[Grid, str]:
    """The grid, and the name that the study takes unless it is given one."""
    given = {name: value for name, value in options.items() if value not in (None, (), False)}
    presets = [preset for name, preset in PRESETS.items() if given.pop(name, False)]
    if len(presets) > 1:
        raise InputError(f"Choose either --{presets[0].name} or --{presets[1].name}.")
    if presets:
        return presets[0].grid(**given), presets[0].name
    if "instances" not in given:
        flags = ", ".join(f"--{name}" for name in PRESETS)
        raise InputError(f"Name the instances, such as 7,5 8,6, or choose one of {flags}.")
    return Grid.create(**given), "study"


def _open_executor(workers: str | None, scheduler: str | None) -> Executor:
    if workers is not None and scheduler is not None:
        say("The cluster decides how many workers run, so workers has no effect.")
    return open_executor(None if workers is None else WORKERS.parse(workers), scheduler)


def _work(studies: "Studies", study: "Study", executor: Executor, local: bool) -> "Study":
    from patui.studies.coordinator import run_study

    with stop_on_signals() as stop:
        workers = f"{executor.workers} worker{'s' * (executor.workers > 1)}"
        left = len(study.grid) - study.done
        say(f"Study {study.name!r}: {left:,} runs to do on {workers}. Ctrl-C pauses.")
        if study.revision_note:
            say(study.revision_note)
        if local and study.grid.cells[0].time and executor.workers > core_count():
            say(f"There are only {core_count()} cores, so timed runs will slow each other down.")
        with progress_bar() as show:
            return run_study(
                studies, study, executor, stop, lambda pace: show(pace.done / pace.total, str(pace))
            )


def _conclude(
    studies: "Studies", study: "Study", files: Sequence[Path], overwrite: bool, as_json: bool
) -> None:
    from patui.formats.files import is_standard_output
    from patui.studies.report import Report

    report = Report.of(studies, study)
    if study.status is not Status.FINISHED:
        if as_json:
            print_report(report, as_json)
        unwritten = [word for path in files for word in ("--out", str(path))]
        resume = command_on(study.name, "study", "resume", *unwritten)
        say(f"Paused after {study.done:,} of {len(study.grid):,} runs. Go on with: {resume}")
        raise click.exceptions.Exit(INTERRUPTED)
    write_files(report, files, overwrite)
    if not any(map(is_standard_output, files)):
        print_report(report, as_json)
