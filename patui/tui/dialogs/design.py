"""Picking a code by its size."""

from pathlib import Path

from textual.app import ComposeResult

from patui.known.design import design
from patui.limits import MAX_LENGTH, check_size
from patui.quantities import parse_count
from patui.tui.background import in_background, with_store
from patui.tui.code.shown import Shown
from patui.tui.dialogs.dialog import FormDialog
from patui.tui.widgets.fields import Field, NumberBox, TextBox


class DesignDialog(FormDialog[Shown]):
    """Answers with the code, which it has saved as a session."""

    def __init__(self, db: Path | None, n: int) -> None:
        super().__init__("Design a code by its size", "Design")
        self._db, self._n = db, n

    def body(self) -> ComposeResult:
        yield Field("n", "Length n", NumberBox(str(self._n)), "Each word orders n symbols.")
        yield Field(
            "size",
            "Words",
            NumberBox("256"),
            "You get exactly this many, as far apart as patui can supply. 256 words carry a byte.",
        )
        yield Field("name", "Name", TextBox(placeholder="automatic"), "What to call the session.")

    def check(self) -> None:
        self._request()

    async def submit(self) -> Shown:
        (n, size), name = self._request(), self.form.text("name") or None
        made = await in_background(lambda: design(n, size))
        session = await with_store(
            self._db, lambda store: store.add_code(made.code, made.distance, name, "design")
        )
        return Shown(made.code, session.name, session.instance.d, notes=(made.verdict, made.spread))

    def _request(self) -> tuple[int, int]:
        n = parse_count(self.form.text("n"), "n", 2, MAX_LENGTH)
        size = parse_count(self.form.text("size"), "The number of words")
        check_size(n, size, "Ask for fewer words.")
        return n, size
