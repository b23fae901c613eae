"""`patui study report`, `replay`, `list` and `delete`."""

import os
from collections.abc import Sequence
from pathlib import Path

import click

from patui.cli.common import (
    db_option,
    examples,
    force_option,
    json_option,
    open_store,
    out_option,
    print_json,
    print_table,
    say,
)
from patui.cli.report import local_time
from patui.cli.run import resume
from patui.cli.study.shared import (
    check_files,
    complete_study,
    files_option,
    name_argument,
    print_report,
    write_files,
)
from patui.errors import PatuiError
from patui.quantities import parse_count


@click.command(
    epilog=examples(
        ("patui study report paper", "tables and box plots"),
        ("patui study report paper 10,8 --tests", "every pair of variants at one instance"),
        ("patui study report paper -o paper.pdf -o paper.csv", "the figure and the runs"),
    )
)
@name_argument
@click.argument("instances", metavar="[N,D]...", nargs=-1)
@click.option("--tests", "all_pairs", is_flag=True, help="List the test of every pair of variants.")
@files_option
@force_option
@db_option
@json_option
def report(
    name: str,
    instances: Sequence[str],
    all_pairs: bool,
    files: Sequence[Path],
    overwrite: bool,
    db: Path | None,
    as_json: bool,
) -> None:
    """Show a study's medians, box plots and tests, or write them to files.

    It reports the runs that have finished, so it works while the study is still running. Tests
    and figures need the `reports` extra.
    """
    from patui.formats.files import is_standard_output
    from patui.studies.report import Report
    from patui.studies.store import Studies

    with open_store(db) as store:
        studies = Studies(store.db)
        found = Report.of(studies, studies.get(name), instances)
        check_files(store, files, overwrite, as_json)
    write_files(found, files, overwrite)
    if (as_json or all_pairs or not files) and not any(map(is_standard_output, files)):
        print_report(found, as_json, all_pairs)


@click.command(epilog=examples(("patui study replay paper 37 -o code.csv", "the code of run 37")))
@name_argument
@click.argument("number", metavar="RUN")
@click.option(
    "--name", "session", metavar="NAME", help="The session's name. Default: NAME-run-RUN."
)
@out_option
@force_option
@db_option
@json_option
@click.pass_context
def replay(
    ctx: click.Context,
    name: str,
    number: str,
    session: str | None,
    out: Path | None,
    overwrite: bool,
    db: Path | None,
    as_json: bool,
) -> None:
    """Do one run of a study again, as a session that keeps its code.

    RUN is the run's number, which the report and the CSV give. The code is the very one that the
    study found, even if its runs were timed.
    """
    from patui.studies.replay import start_replay, stored_run
    from patui.studies.store import Studies

    run = parse_count(number, "run")
    with open_store(db) as store:
        study = Studies(store.db).get(name)
        expected = stored_run(store, study, run).size
        with start_replay(store, study, run, session) as saved:
            session = saved.name
            for note in saved.notes:
                say(note)
        ctx.invoke(resume, name=session, out=out, overwrite=overwrite, db=db, as_json=as_json)
        if (size := store.get(session).size) != expected:
            raise PatuiError(
                f"The replay found {size:,} words, but the study recorded {expected:,}. "
                "Another version of patui may have run it."
            )


@click.command("list", epilog=examples(("patui study list --json", "every study, for a script")))
@db_option
@json_option
def list_(db: Path | None, as_json: bool) -> None:
    """List the studies, newest first."""
    from patui.studies.store import Studies

    with open_store(db) as store:
        studies = Studies(store.db).all()
    if as_json:
        print_json([study.to_json() for study in studies])
    elif not studies:
        say(f"There are no studies in {store.path} yet. `patui study run --quick` makes one.")
    else:
        rows = (
            (s.name, s.status, f"{s.done:,}", f"{len(s.grid):,}", local_time(s.updated, brief=True))
            for s in studies
        )
        print_table(("name", "status", "done", "runs", "updated"), rows, numeric={"done", "runs"})


@click.command(epilog=examples(("patui study delete quick --yes", "without being asked")))
@click.argument("names", metavar="NAME...", nargs=-1, required=True, shell_complete=complete_study)
@click.option("--yes", "-y", is_flag=True, help="Do not ask.")
@db_option
def delete(names: Sequence[str], yes: bool, db: Path | None) -> None:
    """Delete studies, with their runs. Replayed sessions stay.

    On a terminal it asks first. In a script it does not.
    """
    from patui.studies.store import Studies

    with open_store(db) as store:
        studies = Studies(store.db)
        for name, study in {study.name: study for study in map(studies.get, names)}.items():
            question = f"Delete study {name!r} and its {study.done:,} finished runs?"
            if not yes and os.isatty(0) and os.isatty(2) and not click.confirm(question, err=True):
                raise PatuiError(f"Study {name!r} was kept.")
            studies.delete(name)
            say(f"Deleted study {name!r}.")
