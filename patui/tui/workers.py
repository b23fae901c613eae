"""Workers, which are Textual's asynchronous tasks, and what becomes of their errors.

Textual ends the app when a worker raises. A `PatuiError` is a message for the user, not a crash,
so the app declares every worker with the `work` of this module, which shows the message instead.
"""

import functools
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from typing import Any

import textual
from textual.app import App
from textual.css.query import NoMatches
from textual.dom import DOMNode
from textual.screen import Screen
from textual.worker import Worker

from patui.errors import PatuiError, Setting, worded

_ERROR_SECONDS = 10  # twice as long as other notifications stay, since an error takes more reading

_Method = Callable[..., Coroutine[Any, Any, None]]


@contextmanager
def showing_errors(app: App[Any]) -> Iterator[None]:
    """Show a `PatuiError` from the block as a notification, and carry on after the block."""
    try:
        yield
    except PatuiError as error:
        message = worded(error, Setting.as_label)
        app.notify(message, severity="error", timeout=_ERROR_SECONDS, markup=False)


def _is_closing(node: DOMNode) -> bool:
    """Whether the node's screen has been closed. It loses its widgets before its workers stop."""
    screens = {each for each in node.ancestors_with_self if isinstance(each, Screen)}
    return not (node.app.is_running and node.is_attached and screens <= {*node.app.screen_stack})


def work(
    *, exclusive: bool = False, group: str = "default"
) -> Callable[[_Method], Callable[..., Worker[None]]]:
    """Like `textual.work`, but a `PatuiError` that the method lets out is shown to the user."""

    def decorate(method: _Method) -> Callable[..., Worker[None]]:
        @functools.wraps(method)
        async def guarded(node: DOMNode, *args: Any, **kwargs: Any) -> None:
            with showing_errors(node.app):
                try:
                    await method(node, *args, **kwargs)
                except NoMatches:
                    if not _is_closing(node):
                        raise

        return textual.work(exclusive=exclusive, group=group)(guarded)

    return decorate
