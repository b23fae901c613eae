"""What the command palette offers: every action that has a key, and every session by name."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.command import CommandPalette, Hit, Hits, Provider
from textual.content import Content
from textual.dom import DOMNode
from textual.worker import Worker

from patui.errors import PatuiError
from patui.tui.background import with_store
from patui.tui.pane import ShowSession
from patui.tui.screen import Overlay
from patui.tui.tabs import Pages

_MOST_SESSIONS = 20  # the most matching sessions that the palette shows


class Palette(CommandPalette, Overlay[None]):
    """Textual's command palette, which closes as safely as a dialog does."""

    def run_worker(self, *args: Any, **kwargs: Any) -> Worker[Any]:
        """Let a search for commands fail quietly, as it does if the palette closes meanwhile."""
        kwargs["exit_on_error"] = False
        return super().run_worker(*args, **kwargs)


def described(bindings: Iterable[BindingType]) -> list[Binding]:
    """Return the key bindings that have a tooltip, which are those shown to the user."""
    return [binding for binding in bindings if isinstance(binding, Binding) and binding.tooltip]


def key_name(app: App[Any], binding: Binding) -> str:
    """Return the first key of a binding, as the footer would show it."""
    return app.get_key_display(binding.with_key(binding.key.split(",")[0], binding.key_display))


def commands(app: App[Any], pages: Pages) -> Iterator[SystemCommand]:
    """Yield the available actions of the current tab and of the app, and a few without keys."""
    offered: set[str] = set()
    owners: tuple[DOMNode, ...] = (pages.pane, app)
    for owner in owners:
        for binding in described(owner.BINDINGS):
            title = binding.description
            if title not in offered and owner.check_action(binding.action, ()):
                offered.add(title)
                run = partial(app.run_action, binding.action, owner)
                yield SystemCommand(title, f"{binding.tooltip} ({key_name(app, binding)})", run)
    yield SystemCommand("More themes", "Choose among all of Textual's themes", app.search_themes)
    yield SystemCommand(
        "Dots or blocks",
        "Draw curves in blocks if your font lacks braille dots",
        partial(app.run_action, "switch_dots"),
    )
    yield SystemCommand("Screenshot", "Save the screen as an SVG file", app.action_screenshot)


class SessionFinder(Provider):
    """Offers the saved sessions whose names contain what is typed in the palette."""

    async def startup(self) -> None:
        self._names: list[str] = []
        with suppress(PatuiError):  # the app's banner reports a database that cannot be opened
            db = self.app.screen_stack[0].query_one(Pages).state.db
            self._names = await with_store(db, lambda store: store.names())

    async def search(self, query: str) -> Hits:
        found = [name for name in self._names if query.lower() in name.lower()]
        for name in found[:_MOST_SESSIONS]:
            show = partial(self.app.post_message, ShowSession(name))
            yield Hit(len(query) / len(name), Content(name), show, name, "Show this session's code")
