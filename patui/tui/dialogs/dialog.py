"""The base classes of the dialogs, and two simple ones that ask for a line or for a yes or no.

A dialog is a framed form with buttons, which Escape closes. When it closes, it returns its answer
to the callback that was given to `push_screen`.
"""

from collections.abc import Awaitable, Callable
from typing import ClassVar, TypeVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup
from textual.content import Content
from textual.widgets import Button, Input, Static

from patui.errors import PatuiError
from patui.tui.screen import BaseScreen, Overlay
from patui.tui.widgets.fields import Field, Hint, Toggle
from patui.tui.widgets.footer import KeyBar
from patui.tui.widgets.form import Form
from patui.tui.workers import work

Answer = TypeVar("Answer")


class Dialog(BaseScreen[Answer | None], Overlay[Answer | None]):
    """A dialog, which returns None if the user closes it. `heading` is not read as markup."""

    AUTO_FOCUS = "*"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss", "Close", tooltip="Close this dialog"),
    ]

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.form = Form(self.check, classes="panel dialog")
        self.form.border_title = Content(heading)

    def body(self) -> ComposeResult:
        """Yield the fields, and any other widgets that go above the line of help."""
        yield from ()

    def check(self) -> None:
        """Raise `PatuiError` if the values are not valid. This is called as the user types."""

    def buttons(self) -> ComposeResult:
        yield Button("Close", id="close", compact=True)

    def compose(self) -> ComposeResult:
        with self.form:
            yield from self.body()
            yield Hint()
            yield HorizontalGroup(*self.buttons(), classes="buttons")
        yield KeyBar()

    def say(self, message: str | PatuiError) -> None:
        self.query_one(Hint).say(message)

    @on(Button.Pressed, "#close")
    async def _close(self) -> None:
        await self.action_dismiss()


class FormDialog(Dialog[Answer]):
    """A dialog that does one thing on Enter. If that fails, it says why and stays open."""

    def __init__(self, heading: str, verb: str) -> None:
        super().__init__(heading)
        self._verb = verb
        self._busy = False

    async def submit(self) -> Answer | None:
        """Do the work, and return the dialog's answer, or None to keep it open.

        A `PatuiError` is shown in the dialog.
        """
        raise NotImplementedError

    def buttons(self) -> ComposeResult:
        yield Button(self._verb, "primary", id="submit", compact=True)
        yield from super().buttons()

    @on(Input.Submitted)
    @on(Toggle.Submitted)
    @on(Button.Pressed, "#submit")
    def go_ahead(self) -> None:
        if not self._busy:
            self._busy = True
            self._submit()

    @work()
    async def _submit(self) -> None:
        self.say("Working…")
        try:
            if (answer := await self.submit()) is not None:
                self.dismiss(answer)
        except PatuiError as error:
            self.say(error)
        finally:
            self._busy = False


class Ask(FormDialog[Answer]):
    """Asks for one line of text, and returns `act(text)`. It stays open if `act` raises."""

    def __init__(
        self, heading: str, verb: str, field: Field, act: Callable[[str], Awaitable[Answer]]
    ) -> None:
        super().__init__(heading, verb)
        self._field = field
        self._act = act

    def body(self) -> ComposeResult:
        yield self._field

    async def submit(self) -> Answer:
        return await self._act(self._field.text)


class Confirm(Dialog[bool]):
    """Asks a question, and returns True only if the user agrees. Enter alone cancels."""

    AUTO_FOCUS = "#close"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "dismiss(True)", "Yes", tooltip="Go ahead"),
        Binding("n", "dismiss(False)", "No", tooltip="Leave everything as it is"),
        Binding("left,right", "app.focus_next", "Other", show=False, tooltip="The other button"),
    ]

    def __init__(self, question: str, verb: str) -> None:
        super().__init__(verb)
        self.question = question
        self._verb = verb

    def body(self) -> ComposeResult:
        yield Static(self.question, markup=False)

    def buttons(self) -> ComposeResult:
        yield Button(self._verb, "error", id="agree", compact=True)
        yield Button("Cancel", id="close", compact=True)

    @on(Button.Pressed, "#agree")
    def _agree(self) -> None:
        self.dismiss(True)
