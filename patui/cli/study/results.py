"""`patui study report`, `study export` and `study replay`: what a study has found."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli import flags
from patui.cli.common import check_out, open_store, takes_stdout, write_named
from patui.cli.flags import examples
from patui.cli.output import say
from patui.cli.repeats import one_value
from patui.cli.run import continue_session
from patui.cli.study.common import check_files, files_option, print_report, studies_in, write_files
from patui.errors import InputError, PatuiError
from patui.quantities import parse_count
from patui.search.shared.parts import Parts
from patui.sessions.names import check_name

if TYPE_CHECKING:
    pass


@click.command(
    epilog=examples(
        ("patui study report paper", "tables and box plots"),
        ("patui study report paper 10,8 --tests", "every pair of variants at one instance"),
        ("patui study report paper -o paper.pdf -o paper.csv", "the figure and the runs"),
        ("patui study report paper -o table.tex", "the table, for LaTeX with booktabs"),
        ("patui study report paper --growth -o growth.pdf", "size against evaluations"),
    )
)
@flags.name
@click.argument("instances", metavar="[N,D]...", nargs=-1)
@click.option("--tests", "all_pairs", is_flag=True, help="List the test of every pair of variants.")
@click.option(
    "--growth", is_flag=True, help="Give the size against evaluations, in the plots and the CSV."
)
@files_option
@flags.force
@flags.db
@flags.json
def report(
    name: str,
    instances: Sequence[str],
    all_pairs: bool,
    growth: bool,
    files: Sequence[Path],
    overwrite: bool,
    as_json: bool,
) -> None:
    """Show a study's medians, plots and tests, or write them to files.

    It reports the runs that have finished, so it works while the study is still running. Tests
    and figures need the `reports` extra.
    """
    from patui.studies.report import Report

    with open_store() as store:
        found = Report.of(studies_in(store), studies_in(store).get(name), instances, growth)
    found.check_curves()
    check_files(files, overwrite, as_json)
    write_files(found, files, overwrite)
    if (as_json or all_pairs or not files) and not any(map(takes_stdout, files)):
        print_report(found, as_json, all_pairs)
    if found.missing_curves:
        say(found.missing_curves)


@click.command(
    epilog=examples(
        ("patui study export paper 7,5 -o code.csv", "the largest code that any run found"),
        ("patui study export paper 8,6 --format gap", "to standard output"),
    )
)
@flags.name
@click.argument("instance", metavar="N,D")
@flags.writer("Write only the first M words.")
@flags.db
def export(name: str, instance: str, out: Path | None, **options: Any) -> None:
    """Write the largest code that a study found on one instance.

    The code is verified first. Without --out, it goes to standard output.
    """
    from patui.actions.codes import NamedCode
    from patui.actions.studies import largest_code
    from patui.studies.instances import parse_instances
    from patui.studies.report import Report

    with open_store() as store:
        found = studies_in(store).get(name)
        if len(parse_instances(instance, found.grid.metric)) > 1:
            raise InputError(f"A file holds one code, so name one instance, not {instance!r}.")
        summaries = Report.of(studies_in(store), found, instance).summaries
        if not summaries:
            raise PatuiError(f"No run of study {found.name!r} has finished at {instance} yet.")
        check_out(out, options["overwrite"], as_json=False)
        best = largest_code(store, found, summaries[0])
        facts = {"distance": best.settings.d, "settings": best.settings.to_json()}
        write_named(NamedCode(best.name, best.code), out, **facts, **options)
    say(best.source)


@click.command(epilog=examples(("patui study replay paper 37 -o code.csv", "the code of run 37")))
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
        found = studies_in(store).get(name)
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
