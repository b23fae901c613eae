"""The panels that show a running search's numbers, and the details that its searcher offers."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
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
_RATE_COLUMNS = len(" · 12.3M/s")
_FEW_FACTS = 3  # with more facts than this, the searcher's panel is taller on a short screen

_OUTCOMES = {
    Status.RUNNING: "",
    Status.PAUSED: "Paused and saved. Press p to go on.",
    Status.INTERRUPTED: "It was interrupted. Press p to go on.",
    Status.FINISHED: "Finished. Press p to search as long again.",
    Status.REACHED: "The target is reached. Press e to export.",
    Status.OPTIMAL: "No larger code exists. Press e to export.",
    Status.LARGEST: "No larger code has all the start's words. Press e to export.",
    Status.FULL: "Too large to search on. Press e to export.",
}
_ELSEWHERE = "It is searching in another window."
_WAITING = "This code is ready: e exports it. The searcher is loading, and compiles the first time."
_WAS_READY = "This code was ready. Press e to export it, or p to search for a larger one."
_WHILE_UNBEATEN = {
    Status.RUNNING: "This code is ready: e exports it. The search only tries to beat it; p stops.",
    Status.FINISHED: "No larger code turned up. Press e to export this one, or p to search on.",
}


def outcome(view: RunView) -> str:
    """Return a line that says what has happened, and what the user can do next."""
    progress = view.progress
    if view.waiting:
        return _WAITING
    if view.elsewhere:
        return _ELSEWHERE
    if progress.skipped_search:
        return _WAS_READY
    unbeaten = progress.settings.searcher == AUTO.name and progress.best == progress.history[0].best
    return (_OUTCOMES | _WHILE_UNBEATEN if unbeaten else _OUTCOMES)[progress.status]


def _needed_no_search(progress: Progress) -> bool:
    """Whether the run is over without a single evaluation, so that it has no effort to show."""
    return not progress.evaluations and (progress.status.at_goal or progress.skipped_search)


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
    def compose(self) -> ComposeResult:
        yield Digits("0")
        yield Static(id="figures", markup=False)
        yield BudgetBar()
        for line in ("standing", "advice", "outcome", "offer", "origin"):
            yield Static(id=line, markup=False)

    def show(self, view: RunView, standing: str, advice: str) -> None:
        progress, ready = view.progress, _needed_no_search(view.progress)
        digits = self.query_one(Digits)
        large = format_size(progress.best).upper()  # `Digits` can draw E, but not e
        if digits.value != large:
            digits.update(large)
        bar = self.query_one(BudgetBar)
        bar.progress = progress
        bar.set_class(ready or progress.status not in (Status.RUNNING, Status.PAUSED), "-blank")
        bar.refresh()
        state = status_words(progress.status)
        if progress.status is Status.OPTIMAL or progress.skipped_search:
            state = "ready" if ready else "finished"  # the other side of the frame says "optimal"
        title = f"Progress · {state}"
        retitle(self, title, known_sizes(view.known.instance).briefly_compared(progress.best))
        self._write("#figures", _figures(progress, self.size.width))
        self._write("#standing", "" if ready else standing)
        self._write("#advice", advice)
        in_vain = bool(advice) and progress.status is Status.FINISHED  # more budget would not help
        self._write("#outcome", "" if in_vain else outcome(view))
        larger = view.larger_ready and format_size(view.larger_ready, _FIGURE_DIGITS)
        self._write("#offer", f"patui has {larger} words ready: b takes them." if larger else "")
        self._write("#origin", view.origin and f"Origin: {view.origin}")

    def _write(self, selector: str, text: str) -> None:
        line = self.query_one(selector, Static)
        line.set_class(not text, "-blank")
        if (before := str(line.content)) != text:  # most changes stay on one line, and move nothing
            line.update(text, layout=max(len(before), len(text)) > line.size.width)


def _figures(progress: Progress, columns: int) -> str:
    """Return a line with the code's size and the effort so far."""
    size, budget = format_size(progress.best, _FIGURE_DIGITS), progress.settings.budget
    words = "1 word" if progress.best == 1 else f"{size} words"
    if _needed_no_search(progress):
        return f"{words}, without a search"
    spent = format_count(progress.evaluations)
    if progress.status not in (Status.RUNNING, Status.PAUSED):
        return f"{words} after {spent} evaluations in {format_duration(progress.seconds)}"
    limit = f" of {format_count(budget)}" if budget else ""
    effort, rate = f"{words} · {spent}{limit} evaluations", format_count(round(progress.rate))
    # A second line would make every frame lay the screen out again, which delays the keys.
    return f"{effort} · {rate}/s" if len(effort) + _RATE_COLUMNS <= columns else effort


class InsidePanel(Horizontal):
    """Shows the facts and bars of a `Panel`, in which any searcher can describe its state."""

    def compose(self) -> ComposeResult:
        yield Facts(id="inside-facts")
        yield Bars()

    def show(self, panel: Panel) -> None:
        retitle(self, panel.title or "Inside the search", panel.caption if panel.bars else "")
        self.set_class(bool(panel.bars), "-with-bars")
        self.set_class(len(panel.facts) > _FEW_FACTS, "-many-facts")
        self.query_one(Facts).show(panel.facts)
        self.query_one(Bars).show(panel.bars)
