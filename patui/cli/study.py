"""`patui study`: comparing the settings of a search by running each with many seeds.

A study's grid lists its runs: every combination of instance and settings, repeated. A variant is
one combination of the settings, and a preset is a ready-made grid.
"""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli import flags
from patui.cli.common import check_out, confirm, open_store, takes_stdout
from patui.cli.flags import examples
from patui.cli.interrupts import INTERRUPTED, stop_on_signals
from patui.cli.output import print_json, print_table, progress_bar, say
from patui.cli.repeats import one_value
from patui.cli.report import local_time
from patui.cli.run import continue_session, search_options
from patui.errors import InputError, PatuiError
from patui.quantities import counted, parse_count
from patui.search.options import BUDGET, SCHEDULER, SEED, TARGET, TIME, WORKERS
from patui.search.plugins.part import plugin_arguments
from patui.search.progress import Status
from patui.search.registry import SEARCHERS
from patui.search.shared import OPERATORS
from patui.search.shared.parts import Parts
from patui.sessions.names import check_name, command_on
from patui.studies.grid import AXES, REPETITIONS, Grid
from patui.studies.presets import PRESETS

if TYPE_CHECKING:
    from patui.actions.studies import StudyJob
    from patui.sessions.store import Store
    from patui.studies.coordinator import Pace
    from patui.studies.report import Report
    from patui.studies.store import Studies, Study

_UNWRAPPED_COLUMNS = 100  # the width of a report that goes to a file or a pipe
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


_grid_options = flags.together(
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
    flags.plugin,
    flags.metric,
    flags.equidistant,
)
_files_option = click.option(
    "--out",
    "-o",
    "files",
    multiple=True,
    type=flags.PATH,
    metavar="FILE",
    help="Write the box plots as .png, .svg or .pdf, or the runs as .csv. May be repeated.",
)


@click.group(
    epilog=examples(
        ("patui study run --quick", "the paper's variants, in about a minute"),
        ("patui study report quick -o boxes.png", "its box plots as a figure"),
        ("patui study replay quick 7", "the code that its run 7 found"),
    ),
)
def study() -> None:
    """Compare settings over many seeds, with box plots and tests."""


@study.command(
    epilog=examples(
        ("patui study run --paper -o paper.pdf", "the paper's whole experiment"),
        ("patui study run 7,5 8,6 --fitness fit1,fit3", "30 runs of four settings"),
        ("patui study run 6-9,n-2 --searcher ea,tabu --time 2s", "at equal time"),
    )
)
@click.argument("instances", metavar="[N,D]...", nargs=-1)
@_grid_options
@one_value(
    "--name", check=check_name, metavar="NAME", help="The study's name. Default: one like study-2."
)
@search_options(_PLACEMENT)
@_files_option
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
        _check_files(files, overwrite, as_json)
        plugins = ready_plugins(grid)
        job = StudyJob(lambda: _studies(store).add(grid, name, stem), workers, scheduler, plugins)
        _conclude(store, _work(store, job), files, overwrite, as_json)


@study.command(
    epilog=examples(
        ("patui study resume paper", "do the runs that are missing"),
        ("patui study resume quick --repetitions 30", "add more runs of each setting"),
    )
)
@flags.name
@search_options((replace(REPETITIONS, help="A new, larger total.", default=None), *_PLACEMENT))
@flags.plugin
@_files_option
@flags.force
@flags.db
@flags.json
def resume(
    name: str,
    repetitions: str | None,
    plugin: Sequence[Path],
    workers: str | None,
    scheduler: str | None,
    files: Sequence[Path],
    overwrite: bool,
    as_json: bool,
) -> None:
    """Continue a study. No finished run is done again."""
    from patui.actions.studies import StudyJob, has_runs_left, ready_plugins

    with open_store() as store:
        found = _studies(store).get(name)
        _check_files(files, overwrite, as_json)
        if has_runs_left(found, repetitions):
            plugins = ready_plugins(found.grid, Parts.loaded(plugin).plugins)
            job = StudyJob(
                lambda: _studies(store).extend(found, repetitions), workers, scheduler, plugins
            )
            found = _work(store, job)
        else:
            say("Nothing is left to do. To add runs, give more --repetitions.")
        _conclude(store, found, files, overwrite, as_json)


@study.command(
    epilog=examples(
        ("patui study report paper", "tables and box plots"),
        ("patui study report paper 10,8 --tests", "every pair of variants at one instance"),
        ("patui study report paper -o paper.pdf -o paper.csv", "the figure and the runs"),
    )
)
@flags.name
@click.argument("instances", metavar="[N,D]...", nargs=-1)
@click.option("--tests", "all_pairs", is_flag=True, help="List the test of every pair of variants.")
@_files_option
@flags.force
@flags.db
@flags.json
def report(
    name: str,
    instances: Sequence[str],
    all_pairs: bool,
    files: Sequence[Path],
    overwrite: bool,
    as_json: bool,
) -> None:
    """Show a study's medians, box plots and tests, or write them to files.

    It reports the runs that have finished, so it works while the study is still running. Tests
    and figures need the `reports` extra.
    """
    from patui.studies.report import Report

    with open_store() as store:
        found = Report.of(_studies(store), _studies(store).get(name), instances)
    _check_files(files, overwrite, as_json)
    _write_files(found, files, overwrite)
    if (as_json or all_pairs or not files) and not any(map(takes_stdout, files)):
        _print_report(found, as_json, all_pairs)


@study.command(epilog=examples(("patui study replay paper 37 -o code.csv", "the code of run 37")))
@flags.name
@click.argument("number", metavar="RUN")
@one_value(
    "--name",
    "session",
    check=check_name,
    metavar="NAME",
    help="The session's name. Default: NAME-run-RUN.",
)
@flags.plugin
@flags.out
@flags.force
@flags.db
@flags.json
def replay(
    name: str, number: str, session: str | None, plugin: Sequence[Path], **output: Any
) -> None:
    """Do one run of a study again, as a session that keeps its code.

    RUN is the run's number, which the report and the CSV give. The code is exactly the one that the
    study found, even if its runs were limited by time.
    """
    from patui.actions.studies import start_replay, stored_run

    place, plugins = parse_count(number, "run"), Parts.loaded(plugin).plugins
    with open_store() as store:
        found = _studies(store).get(name)
        expected = stored_run(store, found, place).size
        with start_replay(store, found, place, session, plugins) as saved:
            session = saved.name
            say(*saved.notes)
        continue_session(session, plugin=plugins, **output)
        if (size := store.get(session).size) != expected:
            raise PatuiError(
                f"The replay found {size:,} words, but the study recorded {expected:,}. "
                "Another version of patui may have run it."
            )


@study.command("list", epilog=examples(("patui study list --json", "every study, for a script")))
@flags.db
@flags.json
def list_(as_json: bool) -> None:
    """List the studies, newest first."""
    with open_store() as store:
        studies = _studies(store).all()
    if as_json:
        print_json([each.to_json() for each in studies])
    elif not studies:
        say(f"There are no studies in {store.path} yet. `patui study run --quick` makes one.")
    else:
        rows = (
            (s.name, s.status, f"{s.done:,}", f"{len(s.grid):,}", local_time(s.updated, brief=True))
            for s in studies
        )
        print_table(("name", "status", "done", "runs", "updated"), rows, numeric={"done", "runs"})


@study.command(epilog=examples(("patui study delete quick --yes", "without being asked")))
@flags.names
@flags.yes
@flags.db
def delete(names: Sequence[str], yes: bool) -> None:
    """Delete studies, with their runs. Replayed sessions stay.

    On a terminal it asks first. In a script it does not.
    """
    with open_store() as store:
        studies = _studies(store)
        for name, done in {each.name: each.done for each in map(studies.get, names)}.items():
            if not yes:
                question = f"Delete study {name!r} and its {done:,} finished runs?"
                confirm(question, f"Study {name!r} was kept.")
            studies.delete(name)
            say(f"Deleted study {name!r}.")


def _studies(store: "Store") -> "Studies":
    from patui.studies.store import Studies

    return Studies(store.db)


def _chosen_grid(options: dict[str, Any]) -> tuple[Grid, str]:
    """Return the grid that the options ask for, and the stem of the study's default name."""
    given = {name: value for name, value in options.items() if value not in (None, (), False)}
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

    found = Report.of(_studies(store), ended)
    if ended.status is not Status.FINISHED:
        if as_json:
            _print_report(found, as_json)
        unwritten = [word for path in files for word in ("--out", str(path))]
        command = command_on(
            ended.name, "study", "resume", *plugin_arguments(ended.grid.plugins), *unwritten
        )
        say(f"Paused after {ended.done:,} of {len(ended.grid):,} runs. Go on with: {command}")
        raise click.exceptions.Exit(INTERRUPTED)
    _write_files(found, files, overwrite)
    if not any(map(takes_stdout, files)):
        _print_report(found, as_json)


def _check_files(files: Sequence[Path], overwrite: bool, as_json: bool) -> None:
    from patui.studies.report import check_report_file

    for path in files:
        check_out(path, overwrite, as_json)
        check_report_file(path, overwrite)


def _write_files(found: "Report", files: Sequence[Path], overwrite: bool) -> None:
    for path in dict.fromkeys(files):
        found.write(path, overwrite)
        if not takes_stdout(path):
            say(f"Wrote {path}.")


def _print_report(found: "Report", as_json: bool, all_pairs: bool = False) -> None:
    from rich.console import Console

    if as_json:
        print_json(found.to_json())
        return
    console = Console(width=None if os.isatty(1) else _UNWRAPPED_COLUMNS, highlight=False)
    for part in found.render(all_pairs):
        console.print(part)
