"""The dialog that lists an instance's runs, where the screen is too short to keep them in view."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.message import Message

from patui.codes.instance import Instance
from patui.tui.dialogs.dialog import Dialog
from patui.tui.search.run_list import RunList
from patui.tui.search.runs import ListedRun, standing


class RunsDialog(Dialog[Message]):
    """Returns the request for the app, if the user picks a run."""

    AUTO_FOCUS = "RunList"

    def __init__(self, instance: Instance, runs: Sequence[ListedRun]) -> None:
        super().__init__(f"Runs for {instance}, best first")
        self._runs = runs
        self.form.resting_hint = standing(runs)

    def body(self) -> ComposeResult:
        yield RunList()

    def on_mount(self) -> None:
        self.query_one(RunList).list_runs(self._runs)

    def on_run_list_picked(self, picked: RunList.Picked) -> None:
        self.dismiss(picked.request)
