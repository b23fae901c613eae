"""`patui run` and `patui resume`: searching for a code from the command line.

Every search is saved in the database as a session, from which it can be resumed.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from patui.actions import stuck
from patui.cli import flags
from patui.cli.common import check_out, open_code, open_store, takes_stdout, write_code
from patui.cli.flags import examples
from patui.cli.interrupts import INTERRUPTED, stop_on_signals
from patui.cli.output import progress_bar, say
from patui.cli.repeats import Decorator, list_of_values, one_value
from patui.cli.report import report_session
from patui.errors import PatuiError, Setting
from patui.formats.writer import format_for
from patui.limits import max_words
from patui.quantities import format_count, format_duration, format_limits
from patui.search.options import BUDGET, COMMON, PLACEMENT, SEED, TARGET, TIME, Option
from patui.search.plugins.part import plugin_arguments
from patui.search.progress import Progress, Status
from patui.search.registry import OPTIONS, SEARCHERS, find_searcher
from patui.search.settings import Settings
from patui.search.shared.parts import Parts
from patui.sessions.names import check_name, command_on

if TYPE_CHECKING:
    from patui.sessions.saved_run import SavedRun
    from patui.sessions.store import Store


class _Output(NamedTuple):
    """What to do with a search's result: the file to write and how, and whether to print JSON."""

    out: Path | None = None
    overwrite: bool = False
    base: int | None = None
    header: bool = False
    as_json: bool = False

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> "_Output":
        """Return these options, and remove them from those of the command."""
        return cls(**{name: options.pop(name) for name in cls._fields if name in options})

    @property
    def writing(self) -> dict[str, Any]:
        return {"overwrite": self.overwrite, "base": self.base, "header": self.header}

    def check(self) -> None:
        """Raise an error if the code could not be written, so that no search is done in vain."""
        if self.out is None and (self.base is not None or self.header):
            raise click.UsageError("--base and --header need --out FILE.")
        format_for(self.out)
        check_out(self.out, self.overwrite, self.as_json)

    def arguments(self) -> list[str]:
        """Return the arguments with which another command would write the same file."""
        given = [Setting(k, v) for k, v in self.writing.items() if v is not None and v is not False]
        words = [word for setting in given for word in setting.as_flag().split()]
        return [] if self.out is None else ["--out", str(self.out), *words]


def search_options(options: Iterable[Option]) -> Decorator:
    """Return a decorator that adds these options. `Settings` parses their values later."""
    return flags.together(*map(_click_option, options))


def _click_option(option: Option) -> Decorator:
    """Return the click option, whose help also names its default and the searchers that use it."""
    users = [name for name, searcher in SEARCHERS.items() if option in searcher.options]
    remarks = [f"for {', '.join(users)}"] if users else []
    if option.default not in (None, "default"):
        remarks.append(f"default {option.default}")
    declare = (
        list_of_values if option.is_list else partial(one_value, check=partial(_check, option))
    )
    return declare(
        option.flag,
        metavar=option.metavar,
        help=f"{option.help} [{'; '.join(remarks)}]" if remarks else option.help,
        shell_complete=_one_of(option.choices),
    )


def _check(option: Option, value: str) -> None:
    """Raise unless the option may have this value, which may be the name of a plug-in."""
    offered = Parts.loaded(flags.chosen_plugins()).options if option.choices else {}
    offered.get(option.name, option).parse(value)


def _searcher_option(help: str) -> Decorator:
    return one_value(
        "--searcher",
        check=find_searcher,
        metavar="|".join(SEARCHERS),
        help=help,
        shell_complete=_one_of(SEARCHERS),
    )


def _one_of(values: Iterable[str]) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """Return a function for Tab completion among these values."""
    return lambda _ctx, _option, begun: [value for value in values if value.startswith(begun)]


def _group_named(name: str | None) -> object:
    from patui.actions.groups import find_group

    return None if name is None else find_group(name, flags.chosen_db())


def _confining_options(when: str) -> Decorator:
    """Return `--keep` and `--group`, whose help begins with `when`."""
    return flags.together(
        click.option(
            "--keep",
            is_flag=True,
            default=None,
            help=f"{when}: only add words. Its own stay, as the first rows and in their order.",
        ),
        one_value(
            "--group",
            check=_group_named,
            metavar="FILE|NAME",
            shell_complete=flags.saved_names,
            help="Search only codes that this group preserves: generators, or a session's group.",
        ),
    )


_SEARCHER_LIST = "\b\nSearchers:\n" + "".join(
    f"  {name:8}{searcher.summary}\n" for name, searcher in SEARCHERS.items()
)


@click.command(
    epilog=f"{_SEARCHER_LIST}\n"
    + examples(
        ("patui run 8 6 -o code.csv", "an optimal code, at once"),
        ("patui run 7 5 --searcher ea --seed 1", "the evolutionary algorithm"),
        ("patui run 9 6 --searcher orbit --time 5m", "look for a large code"),
        ("patui run 7 3 --metric kendall", "for rank modulation"),
        ("patui run 7 5 --from mine.txt --keep", "extend a code of yours"),
        ("patui run 7 5 --group '(1,2,3,4,5,6,7)'", "codes with this symmetry"),
    )
)
@click.argument("n")
@click.argument("d")
@_searcher_option("How to search. Default: auto, or ea if one of its options is given.")
@search_options(COMMON)
@flags.metric
@flags.equidistant
@one_value(
    "--from",
    "start_name",
    metavar="FILE|NAME",
    shell_complete=flags.saved_names,
    help="Start from the code in this file or session.",
)
@_confining_options("With a code --from")
@one_value(
    "--name", check=check_name, metavar="NAME", help="The session's name. Default: one like ea-7-5."
)
@flags.out
@flags.layout
@flags.force
@search_options(OPTIONS.values())
@flags.plugin
@flags.db
@flags.json
def run(n: str, d: str, start_name: str | None, name: str | None, **options: Any) -> None:
    """Search for a code and save the run as a session.

    The code has words of length N that differ in at least D places, or are D apart in another
    --metric. With neither --budget nor --time, ea and random stop after 10M evaluations and the
    others after 60 s, but auto returns at once if it has a code from patui's catalogue or one
    of the published size. Every search stops at a proven optimum. Ctrl-C pauses it, and
    `patui resume` continues it.
    """
    from patui.sessions.saved_run import SavedRun

    output = _Output.taken_from(options)
    start = None if start_name is None else open_code(start_name, options["metric"])
    options["group"] = _group_named(options["group"])
    settings = Settings.create(n, d, **options | ({"metric": start.metric} if start else {}))
    with open_store() as store:
        output.check()
        with SavedRun.start(store, settings, name, start, start_name) as saved:
            _search(saved)
        _conclude(store, saved, output)


@click.command(
    epilog=examples(
        ("patui resume ea-7-5", "go on where it stopped"),
        ("patui resume ea-7-5 --budget 1e8", "until 1e8 evaluations in all"),
        ("patui resume mine --keep --time 1m", "extend an imported code"),
    )
)
@flags.name
@search_options((BUDGET, TIME, TARGET, *PLACEMENT))
@_searcher_option("For an import or a design: the searcher that extends it. Default: auto.")
@one_value(
    SEED.flag, check=SEED.parse, metavar=SEED.metavar, help="For an import or a design: the seed."
)
@_confining_options("For an import or a design")
@flags.plugin
@flags.out
@flags.layout
@flags.force
@flags.db
@flags.json
def resume(name: str, **changes: Any) -> None:
    """Continue a session.

    --budget sets a new total, while --time limits only this call. Pausing never changes the code
    that a run finds with a given budget. Before the session's code is replaced, it is kept as a
    session of its own, so that messages encoded with it still decode.
    """
    continue_session(name, **changes | {"group": _group_named(changes["group"])})


def continue_session(name: str, **changes: Any) -> None:
    """Search on in a session with these changes to its settings, and report the result."""
    from patui.sessions.saved_run import SavedRun

    output = _Output.taken_from(changes)
    with open_store() as store:
        output.check()
        size = store.get(name).size
        with SavedRun.resume(store, name, **changes) as saved:
            status = saved.progress.status
            if status != Status.PAUSED and saved.session.size == size:
                say(f"Nothing is left to do. {_HOW_TO_CONTINUE.get(status, status.meaning)}")
            _search(saved)
        _conclude(store, saved, output, kept_as=saved.kept_as)


_HOW_TO_CONTINUE = {
    Status.FINISHED: "To search further, give --time or a larger --budget.",
    Status.REACHED: "To search further, give a larger --target.",
}


def _search(saved: "SavedRun") -> None:
    """Run the search with a progress bar, until it ends or a signal pauses it."""
    with stop_on_signals() as stop:
        say(*saved.notes)
        said = len(saved.notes)
        saved.prepare(stop)
        if (now := saved.progress).status == Status.PAUSED:
            time = now.settings.time
            limits = format_limits(now.settings.budget, time - now.seconds if time else None)
            say(f"Searching as session {saved.name!r} for up to {limits}. Ctrl-C pauses.")
        with progress_bar() as show:

            def after_slice() -> None:
                show(saved.progress.fraction, _progress_line(saved.progress))

            saved.run(stop, after_slice)
        say(*saved.notes[said:])


def _progress_line(now: Progress) -> str:
    left = "" if now.seconds_left is None else f"  {format_duration(now.seconds_left)} left"
    effort = f"{format_count(now.evaluations)} evaluations  {format_count(now.rate)}/s"
    return f"best {now.best:,}  {effort}{left}"


def _conclude(store: "Store", saved: "SavedRun", output: _Output, **more_json: object) -> None:
    """Report the outcome and write the code. After a pause, say how to resume and exit with 130."""
    session, kept, out = saved.session, store.kept(saved.name), output.out

    def report() -> None:
        if not takes_stdout(out):
            report_session(session, output.as_json, kept, **more_json)
        elif kept:
            say(str(kept))

    if session.status == Status.PAUSED:
        with suppress(OSError):  # a closed terminal may be why it paused
            report()
        options = [*plugin_arguments(saved.progress.settings.plugins), *output.arguments()]
        say(f"Paused and saved. Go on with: {command_on(session.name, 'resume', *options)}")
        raise click.exceptions.Exit(INTERRUPTED)
    if out is not None:
        try:
            write_code(store, saved.name, out, **output.writing)
        except PatuiError as error:
            as_definition = session.size > max_words(session.instance.n)
            options = ["--out", "code.json"] if as_definition else []
            export = command_on(saved.name, "export", *options)
            raise PatuiError(error, f" The code is saved, and `{export}` writes it.") from error
    report()
    if session.skipped_search:
        say(f"To search for a larger code: {command_on(session.name, 'resume', '--time', '5m')}")
    say(*saved.progress.shortfall, *(kept.advice(session.settings) if kept else ()))
    if stuck.is_stuck(saved.progress):
        say(stuck.advice(store.code(saved.name), session.instance))
