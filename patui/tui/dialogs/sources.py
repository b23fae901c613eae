"""The dialog that says where each of an instance's bounds comes from."""

from textual.app import ComposeResult

from patui.actions.bounds import sourced_ladder
from patui.known.bounds import Bounds
from patui.quantities import format_size
from patui.tui.dialogs.dialog import Dialog
from patui.tui.widgets.facts import Facts


class SourcesDialog(Dialog[None]):
    def __init__(self, known: Bounds, own: int | None) -> None:
        """`own` is the size of the user's best code, if there is one."""
        super().__init__(f"Sizes for {known.instance}, and their sources")
        self._facts = sourced_ladder(known.instance, own)
        self.form.resting_hint = (
            f"A search for {format_size(known.lower)} words has {known.search_space} sets of words "
            "to choose from."
        )

    def body(self) -> ComposeResult:
        yield Facts(self._facts).add_class("sources")
