"""The panels that show a running search's numbers, and the details that its searcher offers."""

from textual.app import ComposeResult
from textual.containers import Horizontal, HorizontalGroup, Vertical
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Digits, Static

from patui.known.comparison import known_sizes
from patui.quantities import format_count, format_duration, format_size
from patui.search.auto import AUTO
from patui.search.progress import Progress, Status
from patui.search.protocol import Panel
from patui.tui.pane import status_words
from patui.tui.screen import retitle
from patui.tui.search.view import RunView
from patui.tui.widgets.bars import Bars
from patui.tui.widgets.facts import Facts

_CAPTION_COLUMNS = 24  # reserved beside the budget bar, so that its length does not jump about
_FIGURE_DIGITS = 9  # the panel rounds a size that is longer than this
_FEW_FACTS = 3  # with more facts than this, the searcher's panel is taller on a short screen

_OUTCOMES = {
    Status.RUNNING: "",
    Status.PAUSED: "Paused and saved. Press p to continue.",
    Status.FINISHED: "The budget is used up. Press m for more.",
    Status.REACHED: "The target is reached. Press e to export.",
    Status.FULL: "Too large to search further. Press e to export.",
}
_WAITING = "This code is ready: e exports it. The searcher is loading, and compiles the first time."
_WAS_READY = "This code was ready. Press e to export it, or m to search for a larger one."
_WHILE_UNBEATEN = {
    Status.RUNNING: "This code is ready: e exports it. The search only tries to beat it; p stops.",
    Status.FINISHED: "No larger code turned up. Press e to export this one, or m for more budget.",
}


def outcome(progress: Progress) -> str:
    """Return a line that says what has happened, and what the user can do next."""
    if progress.skipped_search:
        return _WAS_READY
    unbeaten = progress.settings.searcher == AUTO.name and progress.best == progress.history[0].best
    outcomes = _OUTCOMES | _WHILE_UNBEATEN if unbeaten else _OUTCOMES
    return outcomes.get(progress.status, progress.status.meaning)


class BudgetBar(Widget):
    """A bar that shows how much of the search's budget or time is used."""

    ALLOW_SELECT = False
    progress: Progress | None = None

    def render(self) -> Content:
        if (progress := self.progress) is None:
            return Content.styled("─" * self.size.width, "$border-blurred")
        caption = f" {progress.fraction:.0%} in {format_duration(progress.seconds)}"
        if progress.status in (Status.RUNNING, Status.PAUSED) and progress.seconds_left is not None:
            caption += f", {format_duration(progress.seconds_left)} left"
        width = max(1, self.size.width - max(len(caption), _CAPTION_COLUMNS))
        used = round(progress.fraction * width)
        return Content.assemble(
            ("━" * used, "$primary"), ("─" * (width - used), "$border-blurred"), caption
        )


class ProgressPanel(Vertical):
    BORDER_TITLE = "Progress"

    def compose(self) -> ComposeResult:
        yield Digits("0")
        with HorizontalGroup():
            yield Facts(figures=True, id="sizes")
            yield Facts(figures=True, id="effort")
        yield BudgetBar()
        yield Static(id="outcome", markup=False)
        yield Static(id="offer", markup=False)
        yield Static(id="origin", markup=False)

    def show(self, view: RunView) -> None:
        progress, budget = view.progress, view.progress.settings.budget
        spent = format_count(progress.evaluations) + (
            f" of {format_count(budget)}" if budget else ""
        )
        digits = self.query_one(Digits)
        large = format_size(progress.best).upper()  # `Digits` can draw E, but not e
        if digits.value != large:
            digits.update(large)
        sizes = (("best", progress.best), ("current", progress.current))
        self.query_one("#sizes", Facts).show(
            [(label, format_size(size, _FIGURE_DIGITS)) for label, size in sizes]
        )
        self.query_one("#effort", Facts).show(
            [("evaluations", spent), ("rate", f"{format_count(round(progress.rate))}/s")]
        )
        bar = self.query_one(BudgetBar)
        bar.progress = progress
        bar.refresh()
        title = f"Progress · {status_words(progress.status)}"
        retitle(self, title, known_sizes(view.known.instance).briefly_compared(progress.best))
        self._write("#outcome", _WAITING if view.waiting else outcome(progress))
        larger = view.larger_ready and format_size(view.larger_ready, _FIGURE_DIGITS)
        self._write("#offer", f"patui has {larger} words ready: b takes them." if larger else "")
        self._write("#origin", view.origin and f"Origin: {view.origin}")

    def _write(self, selector: str, text: str) -> None:
        line = self.query_one(selector, Static)
        line.set_class(not text, "-blank")
        if line.content != text:
            line.update(text)


class InsidePanel(Horizontal):
    """Shows the facts and bars of a `Panel`, in which any searcher can describe its state."""

    def compose(self) -> ComposeResult:
        yield Facts(id="inside-facts")
        yield Bars()

    def show(self, panel: Panel) -> None:
        retitle(self, panel.title or "Inside the search")
        self.set_class(bool(panel.bars), "-with-bars")
        self.set_class(len(panel.facts) > _FEW_FACTS, "-many-facts")
        self.query_one(Facts).show(panel.facts)
        self.query_one(Bars).show(panel.bars)
