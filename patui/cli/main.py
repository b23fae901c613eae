"""The `patui` command, which finds a subcommand and turns its failures into messages."""

import gc
import importlib
import io
import os
import sys
from collections import ChainMap, UserDict
from pathlib import Path
from typing import Any

import click

from patui.cli import flags
from patui.cli.flags import examples
from patui.cli.interrupts import INTERRUPTED, watched
from patui.cli.output import discard, say
from patui.cli.waiting import explaining_waits
from patui.errors import InputError, PatuiError, StoppedError
from patui.version import __version__

_HELP_COLUMNS = 100  # the help is never wider than this, however wide the terminal is
# Importing and drawing make many objects, and few are garbage. So the garbage collector runs only
# after this many new ones.
_GC_THRESHOLD = 50_000

COMMANDS = {
    "Search": {
        "run": "run:run",
        "resume": "run:resume",
        "study": "study:study",
    },
    "Sessions": {
        "list": "sessions:list_",
        "show": "sessions:show",
        "rename": "sessions:rename",
        "delete": "sessions:delete",
        "backup": "sessions:backup",
    },
    "Codes": {
        "bounds": "bounds:bounds",
        "design": "design:design",
        "verify": "codes:verify",
        "inspect": "symmetry:inspect",
        "equivalent": "symmetry:equivalent",
        "import": "codes:import_",
        "export": "codes:export",
        "catalogue": "catalogue:catalogue",
        "encode": "coding:encode",
        "decode": "coding:decode",
        "simulate": "simulate:simulate",
    },
    "Set-up": {"completion": "main:completion"},
}
"""For each heading of `--help`, its commands, each as "module:function" in `patui.cli`."""


class _LazyCommands(UserDict[str, Any]):
    """A mapping from names to commands, which imports a command when it is looked up."""

    def __getitem__(self, name: str) -> Any:
        module, function = self.data[name].split(":")
        return getattr(importlib.import_module(f"patui.cli.{module}"), function)


class _Patui(click.Group):
    """The top command. It groups its help under headings, and reports errors in one line."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, names in COMMANDS.items():
            with formatter.section(heading):
                formatter.write_dl(
                    [
                        (f"{name:10}", self.commands[name].get_short_help_str(_HELP_COLUMNS))
                        for name in names
                    ]
                )

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        except KeyboardInterrupt:
            say("Interrupted.")
            ctx.exit(INTERRUPTED)
        except StoppedError as error:
            say(str(error))
            ctx.exit(INTERRUPTED)
        except (PatuiError, OSError, MemoryError) as error:
            say(f"Error: {_explain(error)}")
            ctx.exit(2 if isinstance(error, InputError) else 1)


def _explain(error: PatuiError | OSError | MemoryError) -> str:
    """Return the message to show the user for this error."""
    if isinstance(error, MemoryError):
        return "There is not enough memory. Ask for fewer words with --target or --size."
    if isinstance(error, BrokenPipeError):
        return "The output was closed before all of it was written."
    if isinstance(error, OSError):
        return f"{error.filename or 'Cannot write the output'}: {error.strerror or error}."
    return str(error)


@click.group(
    "patui",
    cls=_Patui,
    commands=_LazyCommands(ChainMap(*COMMANDS.values())),
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": _HELP_COLUMNS},
    epilog=examples(
        ("patui", "open the app"),
        ("patui run 8 6 -o code.csv", "the best code of length 8 and distance 6"),
        ("patui design 10 --size 256", "256 words, as far apart as possible"),
        ("patui verify code.csv", "check anyone's file"),
    ),
)
@flags.db
@flags.plugin
@click.version_option(__version__, message="patui %(version)s")
@click.pass_context
def cli(ctx: click.Context, plugin: list[Path]) -> None:
    """Build, check and use permutation codes. With no command, open the app."""
    if ctx.invoked_subcommand is not None:
        ctx.with_resource(watched())
        ctx.with_resource(explaining_waits())
        return
    if not (os.isatty(0) and os.isatty(1)):
        raise InputError(
            "The app needs a terminal. Without one, use a command such as "
            "`patui run 8 6 --out code.csv`; `patui --help` lists them all."
        )
    from patui.tui.app import launch

    launch(flags.chosen_db(), plugin)


@click.command(
    epilog=examples(
        ('eval "$(patui completion bash)"', "in ~/.bashrc"),
        ('eval "$(patui completion zsh)"', "in ~/.zshrc"),
        ("patui completion fish | source", "in ~/.config/fish/config.fish"),
    )
)
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script for Tab completion in a shell.

    It completes commands, options, their values and the names of sessions.
    """
    from click.shell_completion import get_completion_class

    script = get_completion_class(shell)
    assert script is not None
    click.echo(script(cli, {}, "patui", "_PATUI_COMPLETE").source())


def main() -> None:
    gc.set_threshold(_GC_THRESHOLD)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name may not fit the terminal's encoding
    try:
        cli(prog_name="patui")
    finally:
        gc.freeze()  # collecting numba's objects on the way out would only keep the user waiting
        # Python flushes both streams again as it exits, and would report a closed one noisily.
        for stream in filter(None, (sys.stdout, sys.stderr)):
            try:
                stream.flush()
            except OSError:
                discard(stream)
