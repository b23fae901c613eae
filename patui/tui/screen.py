"""The base classes of the main screen and of every dialog, and helpers for titles and warnings.

A panel is a framed widget with the CSS class `panel`. Its frame is highlighted, or lit, while the
focus is inside it.
"""

from collections.abc import Iterable
from typing import TypeVar

from textual import events, on
from textual.await_complete import AwaitComplete
from textual.content import Content
from textual.reactive import Reactive
from textual.screen import ModalScreen, Screen
from textual.widget import Widget

from patui.errors import Setting, worded

Answer = TypeVar("Answer")

# The CSS class that the screen has from each width in columns, and from each height in lines.
_WIDTHS = [(0, "-narrow"), (120, "-wide")]
_HEIGHTS = [(0, "-short"), (36, "-tall")]
_WARNING_SECONDS = 15  # how long a warning stays on the screen


class BaseScreen(Screen[Answer]):
    """A screen that does not restyle or repaint the whole of itself when one part changes."""

    HORIZONTAL_BREAKPOINTS = _WIDTHS
    VERTICAL_BREAKPOINTS = _HEIGHTS

    focused: Reactive[Widget | None] = Reactive(None, repaint=False)

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._lit: set[Widget] = set()
        # With the size classes in place from the start, each widget is styled once.
        for points, length in zip((_WIDTHS, _HEIGHTS), self.app.size, strict=True):
            self.add_class(max(point for point in points if point[0] <= length)[1], update=False)

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        event.refresh_styles = False

    def watch_focused(self, focused: Widget | None) -> None:
        """Light the panels around the focus. `:focus-within` would restyle all their contents."""
        around = focused.ancestors_with_self if focused else ()
        lit = {node for node in around if isinstance(node, Widget) and node.has_class("panel")}
        # A panel on a hidden tab stays lit, and so need not be redrawn when the tab returns.
        lit |= {old for old in self._lit if not all(node.display for node in old.ancestors)}
        for panel in lit ^ self._lit:
            panel.set_class(panel in lit, "-lit", update=False)
            self.app.stylesheet.apply(panel)
        self._lit = lit


class Overlay(ModalScreen[Answer]):
    """A screen that lies over another, and closes safely whenever it is told to.

    Textual's `dismiss` closes whichever screen is on top, and raises if it is called twice. Either
    can happen, since work ends and keys arrive at any moment.
    """

    _answers: tuple[Answer | None, ...] = ()

    def dismiss(self, result: Answer | None = None) -> AwaitComplete:
        """Close with the first answer that was given, as soon as this screen is the top one."""
        self._answers += (result,)
        if self.app.screen_stack[-1:] != [self]:
            return AwaitComplete()
        return super().dismiss(self._answers[0])

    @on(events.ScreenResume)
    def _close_if_answered(self) -> None:
        if self._answers:
            self.dismiss()


def retitle(panel: Widget, title: str, subtitle: str = "") -> None:
    """Set a panel's titles as plain text. Do nothing if unchanged, to avoid repainting it."""
    top, bottom = Content(title), Content(subtitle)
    if (panel.border_title or "", panel.border_subtitle or "") != (top.markup, bottom.markup):
        panel.border_title, panel.border_subtitle = top, bottom


def warn(sender: Widget, notes: Iterable[str]) -> None:
    """Show each note as a warning, with any settings in it named as the app labels them."""
    for note in notes:
        sender.notify(
            worded(note, Setting.as_label),
            severity="warning",
            timeout=_WARNING_SECONDS,
            markup=False,
        )
