"""The rows of a form: a label, a one-line control, and a line that explains it."""

import re
from collections.abc import Mapping
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup
from textual.content import Content
from textual.message import Message
from textual.widgets import Checkbox, Input, Select, Static

from patui.errors import PatuiError, Setting, worded
from patui.metrics import HAMMING, METRICS, Metric

# The letters that may follow a number, as in 1e7 or 10m for a count, and 30s for a time.
COUNT_UNITS = "ekmgbt"
TIME_UNITS = "smhd"
_BARE_NUMBER = re.compile(r"[\d.,_]+ ?")


class TextBox(Input):
    """A box for any text. While it has the focus, letters are typed and do not act as keys."""

    def __init__(self, value: str = "", placeholder: str = "") -> None:
        super().__init__(value, placeholder, compact=True)
        self.cursor_blink = False


class NumberBox(TextBox):
    """A box for a number, perhaps with a unit. The app's letter keys keep working in it.

    The one exception is a letter of `units` straight after a number, as in 1e7 or 30s. That letter
    is typed, and the footer hides its key for as long as that is so.
    """

    def __init__(self, value: str = "", placeholder: str = "", units: str = "") -> None:
        super().__init__(value, placeholder)
        self._units = units

    def check_consume_key(self, key: str, character: str | None) -> bool:
        if not super().check_consume_key(key, character) or character is None:
            return False
        before = self.value[: min(self.selection)]
        if character.isdigit() or self.screen.is_modal:
            return True
        return character in self._units and bool(_BARE_NUMBER.fullmatch(before))

    async def on_key(self, event: events.Key) -> None:
        if event.is_printable and event.key in self.screen.active_bindings:
            event.prevent_default()  # the key is not typed, and goes on to its binding

    def on_mount(self) -> None:
        if self._units:
            self.watch(self, "selection", self.refresh_bindings, init=False)


class Choice(Select[str]):
    """A choice among a few values. `meanings` has a line that explains each."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "step(-1)", show=False, priority=True, tooltip="The value before"),
        Binding("right", "step(1)", show=False, priority=True, tooltip="The next value"),
    ]

    def __init__(self, meanings: Mapping[str, str], value: str) -> None:
        options = [(Content(name), name) for name in meanings]
        super().__init__(
            options, value=value, allow_blank=False, compact=True, type_to_search=False
        )
        self.meanings = meanings

    def action_step(self, step: int) -> None:
        names = list(self.meanings)
        self.value = names[(names.index(str(self.value)) + step) % len(names)]


class Toggle(Checkbox):
    """A checkbox that says "yes" or "no", so that it can be read without colour.

    Space changes it. Enter submits the form, as it does in a box for text.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "submit", "Submit", show=False, tooltip="Go ahead with the form"),
    ]

    class Submitted(Message):
        """Enter was pressed on a checkbox."""

    def __init__(self, value: bool = False) -> None:
        super().__init__(value=value, compact=True)

    def render(self) -> Content:
        return Content("■ yes" if self.value else "□ no")

    def action_submit(self) -> None:
        self.post_message(self.Submitted())


class Field(HorizontalGroup):
    """A labelled control. Its `name` is the setting that it stands for."""

    class Changed(Message):
        """The value of some field has changed."""

    def __init__(
        self, name: str, label: str, control: TextBox | Choice | Toggle, help: str
    ) -> None:
        super().__init__(name=name, id=f"field-{name}")
        self.editor = control
        self._label = label
        self._help = help

    def compose(self) -> ComposeResult:
        yield self.editor

    def render(self) -> Content:
        """Return the label, which shows in the margin to the left of the control."""
        return Content.styled(self._label, "bold underline $primary" * self.has_focus_within)

    def on_descendant_focus(self) -> None:
        self.refresh()

    on_descendant_blur = on_descendant_focus

    @property
    def text(self) -> str:
        """What is typed or chosen, as text. It is empty for a toggle that is off."""
        return str(self.editor.value or "").strip()

    def put(self, value: object) -> None:
        """Set the value. None empties the field."""
        if isinstance(self.editor, Toggle):
            self.editor.value = bool(value)
        else:
            self.editor.value = "" if value is None else str(value)

    @property
    def explanation(self) -> str:
        """The help to show while the field has the focus."""
        if isinstance(self.editor, Choice):
            return self.editor.meanings[self.text] or self._help
        return f"{self._help} Space ticks it." if isinstance(self.editor, Toggle) else self._help

    def on_click(self) -> None:
        if not self.has_focus_within:
            self.editor.focus()

    def on_input_changed(self) -> None:
        self.post_message(self.Changed())

    on_select_changed = on_checkbox_changed = on_input_changed


def metric_field(metric: Metric = HAMMING) -> Field:
    meanings = {str(name): f"{each.label}: {each.meaning}." for name, each in METRICS.items()}
    return Field("metric", "Metric", Choice(meanings, str(metric)), "")


class Hint(Static):
    """The line in which a form explains the field in focus, or says what is wrong."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text, markup=False)

    def say(self, message: str | PatuiError) -> None:
        problem = isinstance(message, PatuiError)
        text = "✗ " * problem + worded(message, Setting.as_label)
        if text != self.content:
            self.set_class(problem, "-problem")
            self.update(text, layout=problem or self.styles.is_auto_height)
