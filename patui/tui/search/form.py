"""The form in which the user sets up a search for a code.

Most of its fields are made from the options that the search algorithms, or searchers, declare, and
only those of the chosen searcher are shown.
On the first launch the form is set to the paper's evolutionary search, whose code can be seen to
grow. After that it starts with the choices that were last made in its usual fields.
"""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import replace

from textual import on
from textual.app import ComposeResult
from textual.containers import VerticalGroup, VerticalScroll
from textual.widget import Widget
from textual.widgets import Button

from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError, Setting
from patui.quantities import format_count
from patui.search.options import BUDGET, COMMON, SEED, TARGET, TIME, Option
from patui.search.paper import EA
from patui.search.protocol import Searcher
from patui.search.registry import OPTIONS, SEARCHERS
from patui.search.settings import DEFAULT_SECONDS, Settings
from patui.search.shared.parts import BUILT_IN, Parts
from patui.tui.widgets.fields import (
    COUNT_UNITS,
    TIME_UNITS,
    Choice,
    Field,
    Hint,
    NumberBox,
    TextBox,
    Toggle,
    metric_field,
)
from patui.tui.widgets.form import Form

_UNITS = {"N": COUNT_UNITS, "DURATION": TIME_UNITS, "RATE": ""}

_WATCHED_BUDGET = 100_000_000
"""The app's default for ea and random. The paper's budget of 10M ends too soon to be watched."""


def option_field(option: Option, text: str | None = None) -> Field:
    """Return the field for a declared option. An empty field stands for the default."""
    default = "" if option.default is None else str(option.default)
    editor: Choice | TextBox
    if option.choices:
        editor = Choice(option.choices, text if text and text in option.choices else option.default)
    elif option.metavar in _UNITS:
        editor = NumberBox(text or "", default, units=_UNITS[option.metavar])
    else:
        editor = TextBox(placeholder=default)
    return Field(option.name, Setting(option.name).as_label(), editor, option.help)


def _if_valid(choices: Mapping[str, str]) -> Mapping[str, str]:
    """Return the stored choices, or none if another version or an editor has made them invalid."""
    try:
        limits = {option.name: choices[option.name] or None for option in (BUDGET, TIME)}
        Settings.create(choices["n"], choices["d"], metric=choices["metric"], **limits)
    except (KeyError, PatuiError):
        return {}
    return choices if choices.get("searcher") in SEARCHERS else {}


def _usual_fields(first: Instance, choices: Mapping[str, str], parts: Parts) -> Iterator[Field]:
    if choices := _if_valid(choices):
        first = Instance.parse(choices["n"], choices["d"], metric=choices["metric"])
    summaries = {name: searcher.summary for name, searcher in SEARCHERS.items()}
    yield Field("n", "Length n", NumberBox(str(first.n)), "Each word orders n symbols.")
    yield Field(
        "d",
        "Distance d",
        NumberBox(str(first.d)),
        "Any two words differ in d places or more, or by d in another metric.",
    )
    yield metric_field(first.metric)
    yield Field("searcher", "Searcher", Choice(summaries, choices.get("searcher", EA.name)), "")
    options = (OPTIONS | parts.options).values()
    for option in (*(option for option in options if option.choices), BUDGET, TIME):
        yield option_field(option, choices.get(option.name))


def _rarer_fields(parts: Parts) -> Iterator[Field]:
    start, name = TextBox(placeholder="nothing"), TextBox(placeholder="automatic")
    group = TextBox(placeholder="any")
    yield option_field(TARGET)
    yield Field("equidistant", "Equidistant", Toggle(), "Every two words at exactly distance d.")
    yield Field("start", "Start from", start, "A file or a session whose code to build on.")
    yield Field("keep", "Keep", Toggle(), "Only add words: those of the start stay as they are.")
    yield Field("group", "Group", group, "A file or a session with a group to preserve the code.")
    yield Field("name", "Name", name, "What to call the session.")
    yield option_field(SEED)
    yield from (option_field(o) for o in (OPTIONS | parts.options).values() if not o.choices)


class SearchForm(Form):
    """The form. The rarer fields are added only when "More" is opened, so that it opens faster."""

    BORDER_TITLE = "Problem"

    def __init__(
        self, first: Instance, choices: Mapping[str, str], parts: Parts = BUILT_IN
    ) -> None:
        """`choices` are those from last time. Without them, the form is set to `first` and ea."""
        super().__init__(self.check, classes="panel")
        self._parts = parts
        self._usual = list(_usual_fields(first, choices, parts))
        self._rarer = list(_rarer_fields(parts))
        self._fields = {field.name: field for field in (*self._usual, *self._rarer)}
        self._searcher = SEARCHERS[choices["searcher"]] if _if_valid(choices) else EA
        self._more = VerticalGroup()
        self._more.display = False

    def compose(self) -> ComposeResult:
        self._offer(self._searcher)
        with VerticalScroll(can_focus=False):
            yield from self._usual
            yield Button("▸ More", id="more", compact=True)
            yield self._more
        yield Hint()
        yield Button("Start", "primary", id="start", compact=True)

    def field(self, name: str) -> Field:
        return self._fields[name]

    def action_move(self, step: int) -> None:
        """Move the focus by the order of the fields, since the layout may lag behind typing."""
        self._offer(SEARCHERS[self.text("searcher")])
        more, start = self.query(Button)
        stops: list[Widget] = [field.editor for field in self._usual if field.display]
        stops.append(more)
        stops += [field.editor for field in self._rarer if field.display and self._more.display]
        stops.append(start)
        here = next((place for place, stop in enumerate(stops) if stop.has_focus_within), -1)
        self.screen.set_focus(stops[(here + step) % len(stops)])

    @on(Button.Pressed, "#more")
    def _toggle_more(self) -> None:
        self._unfold(not self._more.display)

    def _unfold(self, unfolded: bool) -> None:
        mounting = self._more.mount_all(self._rarer if unfolded and not self._more.children else ())
        self._more.display = unfolded
        button = self.query_one("#more", Button)
        button.label = "▾ More" if unfolded else "▸ More"

        async def bring_into_view() -> None:
            await mounting  # until then there is nothing to scroll to
            self.call_after_refresh(button.scroll_visible, top=unfolded, animate=False)

        self.call_later(bring_into_view)

    @property
    def instance(self) -> Instance | None:
        """The length, distance and metric in the form, or None while they are not valid."""
        with contextlib.suppress(InputError):
            return Instance.parse(
                self.text("n"), self.text("d"), bool(self.text("equidistant")), self.text("metric")
            )
        return None

    def settings(self) -> Settings:
        """Return the settings in the form, or raise `PatuiError` if they are not valid."""
        searcher = SEARCHERS[self.text("searcher")]
        if searcher.needs_target and not (self.text("target") or self._more.display):
            raise InputError(f"{searcher.name} needs a Target, which is under More.")
        given = {o.name: self.text(o.name) or None for o in (*COMMON, *searcher.options)}
        if searcher.default_budget and not (given["budget"] or given["time"]):
            given["budget"] = str(_WATCHED_BUDGET)
        settings = Settings.create(
            self.text("n"),
            self.text("d"),
            searcher=searcher.name,
            metric=self.text("metric"),
            equidistant=bool(self.text("equidistant")),
            keep=bool(self.text("keep")),
            plugin=self._parts.plugins_in(given),
            **given,
        )
        # An open-ended run may return a stored code without searching. The app always searches.
        return replace(settings, open_ended=False)

    def check(self) -> None:
        """Update the fields and the hint after a change. Raise `PatuiError` for a bad value."""
        self._searcher = SEARCHERS[self.text("searcher")]
        self._offer(self._searcher)
        self.resting_hint = " ".join(self.settings().notes) or self._searcher.summary

    @property
    def choices(self) -> dict[str, str]:
        """What to remember for next time. It leaves out the rarer fields, which start hidden."""
        return {str(field.name): field.text for field in self._usual}

    def fill(self, instance: Instance, start: str) -> None:
        """Fill in the instance, and the file or session to start from."""
        for name, value in (instance.to_json() | {"start": start}).items():
            self.field(name).put(value)
        if not start:  # these were meant for another code, and may be out of sight
            self.field("keep").put(False)
            self.field("group").put(None)
        if start or instance.equidistant:
            self._unfold(True)

    def started(self, settings: Settings, *, adopt: bool) -> None:
        """Clear the name, which a search has just taken. With `adopt`, show its settings."""
        self.field("name").put(None)
        if not adopt:
            return
        self.fill(settings.instance, "")
        self.field("searcher").put(settings.searcher)
        for name, value in settings.options.items():
            option = OPTIONS[name]
            self.field(name).put(value if option.choices or value != option.default else None)
        budget, time = settings.budget, settings.time
        rounds_exactly = budget and BUDGET.parse(format_count(budget)) == budget
        self.field("budget").put(format_count(budget) if budget and rounds_exactly else budget)
        self.field("time").put(f"{round(time, 3):g}s" if time else None)
        self.field("target").put(settings.target)
        if settings.target:
            self._unfold(True)

    def _offer(self, searcher: Searcher) -> None:
        """Show only this searcher's options, and show the defaults as placeholders."""
        declared = {option.name for option in searcher.options}
        for name in OPTIONS:
            self.field(name).display = name in declared
        by_default = not self.text("budget") and not self.text("time")
        budget = searcher.default_budget and _WATCHED_BUDGET
        placeholders = {
            "budget": format_count(budget) if by_default and budget else "no limit",
            "time": f"{DEFAULT_SECONDS:g}s" if by_default and not budget else "no limit",
            "target": "needed" if searcher.needs_target else "none",
            "seed": "random",
            "workers": "all cores",
            "scheduler": "none",
        }
        for name, placeholder in placeholders.items():
            if isinstance(box := self.field(name).editor, TextBox):
                box.placeholder = placeholder
