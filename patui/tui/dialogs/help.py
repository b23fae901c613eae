"""The help dialog, which lists the current tab's keys, the global keys and some terms."""

from collections.abc import Iterable, Iterator

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import VerticalScroll
from textual.widgets import Label

from patui.tui.dialogs.dialog import Dialog
from patui.tui.palette import described, key_name
from patui.tui.widgets.facts import Fact, Facts
from patui.version import __version__

_MOVING = (
    ("tab ↑ ↓", "Move between fields; ← → change a choice"),
    ("^p", "Find any command or session by name"),
)
_TERMS = (
    ("word", "An ordering of the n symbols 0 to n-1."),
    ("distance", "The number of places in which two words differ: the Hamming metric."),
    ("metric", "How distance is measured. Kendall, Chebyshev and Ulam are for flash memory."),
    ("code", "A set of words, any two at distance d or more. Larger is better."),
    ("evaluation", "One unit of search effort, such as scoring one candidate word."),
    ("session", "A saved search. It is saved as it runs, and resumes exactly."),
    ("published", "A size from the literature for this n and d. It may be out of date."),
    ("unconfirmed", "A size that a language model recalled, and that has no known source."),
    ("run", "One search. The chart and the list compare the runs of one n and d."),
    ("upper bound", "A size that no code can exceed. A code that meets it is optimal."),
)


class HelpDialog(Dialog[None]):
    AUTO_FOCUS = "VerticalScroll"

    def __init__(self, tab: str, here: list[BindingType], everywhere: list[BindingType]) -> None:
        super().__init__(f"Help · patui {__version__}")
        self.form.add_class("-large")
        self.sections: dict[str, list[Fact]] = {
            f"On the {tab.title()} tab": list(self._keys(here)),
            "Everywhere": [*self._keys(everywhere), *_MOVING],
            "Terms": list(_TERMS),
        }

    def body(self) -> ComposeResult:
        with VerticalScroll():
            for heading, facts in self.sections.items():
                yield Label(heading, classes="heading")
                yield Facts((label.ljust(11), text) for label, text in facts)

    def _keys(self, bindings: Iterable[BindingType]) -> Iterator[Fact]:
        return ((key_name(self.app, key), key.tooltip) for key in described(bindings))
