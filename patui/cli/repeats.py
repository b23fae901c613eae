"""Options that take a value, and what happens when one is given more than once.

Click keeps the last value and drops the others unseen. Every option that takes a value is declared
with one of the two functions here instead, so that nothing that the user typed is lost in silence.
"""

import shlex
from collections.abc import Callable
from typing import Any

import click

from patui.cli.output import say

Decorator = Callable[[Callable[..., None]], Callable[..., None]]


def one_value(
    *names: str,
    default: object = None,
    check: Callable[[Any], object] = lambda value: None,
    then: Callable[[click.Context, Any], None] = lambda ctx, value: None,
    **attributes: Any,
) -> Decorator:
    """Return an option whose last value counts, so that a script can override an earlier one.

    The user is told of each value that is ignored. `check` raises an error if such a value is bad;
    the command checks the one that counts. `then` is given that one before the command starts.
    """

    def last(ctx: click.Context, option: click.Parameter, values: tuple[Any, ...]) -> Any:
        *earlier, chosen = values or [default]
        if not ctx.resilient_parsing:  # which it is during Tab completion
            for value in dict.fromkeys(value for value in earlier if value != chosen):
                check(value)
                ignored, counted = (f"{names[0]} {shlex.quote(str(v))}" for v in (value, chosen))
                say(f"Ignored {ignored}, since {counted} comes after it.")
        then(ctx, chosen)
        return chosen

    return click.option(*names, multiple=True, callback=last, **attributes)


def list_of_values(*names: str, **attributes: Any) -> Decorator:
    """Return an option that takes a list with commas. If it is repeated, the lists add up."""

    def joined(_ctx: click.Context, _option: click.Parameter, lists: tuple[str, ...]) -> str | None:
        return ",".join(dict.fromkeys(lists)) if lists else None

    return click.option(*names, multiple=True, callback=joined, **attributes)
