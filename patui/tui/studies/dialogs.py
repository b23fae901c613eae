"""The dialogs that start, resume, replay and export a study.

A study compares settings of a search by running each with many seeds. Its grid lists the runs.
"""

from collections.abc import Callable
from pathlib import Path

from textual import on
from textual.app import ComposeResult
from textual.widgets import Select

from patui.actions.export import file_stem
from patui.actions.studies import StudyJob, ready_plugins, start_replay
from patui.errors import InputError
from patui.quantities import counted, parse_count
from patui.search.options import WORKERS
from patui.search.paper import POLICY
from patui.search.registry import SEARCHERS
from patui.search.shared import FITNESS
from patui.sessions.store import Store
from patui.studies.grid import Grid
from patui.studies.presets import PRESETS, QUICK
from patui.studies.report import Report
from patui.studies.store import Studies, Study
from patui.studies.summary import Sample
from patui.tui.background import with_store
from patui.tui.dialogs.dialog import FormDialog
from patui.tui.dialogs.export import write_asking
from patui.tui.pane import AppState
from patui.tui.screen import warn
from patui.tui.widgets.fields import Choice, Field, NumberBox, TextBox, Toggle, metric_field
from patui.tui.widgets.paths import typed_path

_CUSTOM = "custom"
_LIST_FIELDS = (  # name, label, what leaving it empty means, and help
    ("instances", "Instances", "", "Pairs n,d such as 7,5 8,6. 6-10,n-2 gives five."),
    ("searcher", "Searchers", "ea", f"Any of {', '.join(SEARCHERS)}."),
    ("fitness", "Fitness", "fit3", f"For ea: any of {', '.join(FITNESS.choices)}."),
    ("policy", "Policies", "reset", f"For ea and random: any of {', '.join(POLICY.choices)}."),
    ("population", "Populations", "1000", "For ea and whole: sizes, such as 100,1000."),
    ("mutation_rate", "Mutation", "0.3", "For ea and whole: rates, such as 0.1,0.3."),
    ("tournament", "Tournaments", "3", "For ea and whole: sizes, such as 3,5."),
    ("stagnation", "Stagnation", "default", "Evaluations without a gain before a reset: 100,10k."),
    ("operators", "Operators", "default", "Sets, with semicolons between: default; pmx,swap."),
)
_GRID_FIELDS = (
    *_LIST_FIELDS,
    ("repetitions", "Repetitions", "30", "Runs of each setting, each with its own seed."),
    ("budget", "Budget", "10M, unless timed", "Evaluations for each run."),
    ("time", "Time", "no limit", "For each run, such as 5s. Empty the budget for equal time."),
    ("seed", "Seed", "random", "The same seed gives the same results."),
)


class _JobDialog(FormDialog[StudyJob]):
    """A dialog that asks where a study should run, and returns a job that is ready to start."""

    def __init__(self, heading: str, verb: str, state: AppState) -> None:
        super().__init__(heading, verb)
        self._db, self._plugins = state.db, state.parts.plugins

    def placement(self) -> ComposeResult:
        """Yield the fields for the number of workers and the cluster."""
        yield Field("workers", "Workers", NumberBox(placeholder="all cores"), "Runs at a time.")
        cluster = "The address of a Dask scheduler, such as tcp://host:8786."
        yield Field("scheduler", "Cluster", TextBox(placeholder="this machine"), cluster)

    def help(self, name: str, text: str) -> str:
        """Return the help of a field, with the names of the plug-ins that it can take."""
        takes = ("crossover", "mutation") if name == "operators" else (name,)
        own = [part.name for part in self._plugins if part.kind in takes]
        return f"{text} Yours: {', '.join(own)}." if own else text

    def check(self) -> None:
        if workers := self.form.text("workers"):
            WORKERS.parse(workers)

    async def job(
        self, grid: Grid, prepare: Callable[[Studies], Study], begun: Study | None = None
    ) -> StudyJob:
        """Return a job for this grid. `prepare` stores its study, or extends the one `begun`."""
        workers, scheduler = (self.form.text(name) or None for name in ("workers", "scheduler"))

        def start(store: Store) -> StudyJob:
            done = Studies(store.db).finished_runs(begun) if begun else {}
            plugins = ready_plugins(grid, self._plugins, done)
            return StudyJob(lambda: prepare(Studies(store.db)), workers, scheduler, plugins)

        return await with_store(self._db, start)


class NewStudyDialog(_JobDialog):
    def __init__(self, state: AppState) -> None:
        super().__init__("New study", "Start", state)

    def body(self) -> ComposeResult:
        meanings = {name: preset.summary for name, preset in PRESETS.items()}
        meanings[_CUSTOM] = "Your own lists, with commas between their values."
        yield Field("preset", "Preset", Choice(meanings, QUICK.name), "")
        for name, label, default, help in _GRID_FIELDS:
            yield Field(
                name, label, TextBox(QUICK.options.get(name, ""), default), self.help(name, help)
            )
            if name == "instances":
                yield metric_field()
        yield Field("name", "Name", TextBox(placeholder="automatic"), "What to call the study.")
        yield from self.placement()

    @on(Select.Changed, "#field-preset Select")
    def _fill_in(self) -> None:
        preset = PRESETS.get(self.form.text("preset"))
        options = preset.options if preset else {"instances": "7,5"}
        for name, *_ in _GRID_FIELDS:
            self.form.field(name).put(options.get(name))

    def check(self) -> None:
        self.form.border_subtitle = ""
        self.form.border_subtitle = f"{len(self._grid()):,} runs"
        super().check()

    async def submit(self) -> StudyJob:
        grid, name, preset = self._grid(), self.form.text("name") or None, self.form.text("preset")
        return await self.job(grid, lambda studies: studies.add(grid, name, preset))

    def _grid(self) -> Grid:
        given = {name: self.form.text(name) or None for name, *_ in _GRID_FIELDS}
        return Grid.create(**given, metric=self.form.text("metric"), plugin=self._plugins)


class ResumeStudyDialog(_JobDialog):
    def __init__(self, state: AppState, study: Study) -> None:
        super().__init__(f"Resume {study.name}", "Resume", state)
        self._study = study

    def body(self) -> ComposeResult:
        repetitions = NumberBox(str(self._study.grid.repetitions))
        yield Field("repetitions", "Repetitions", repetitions, "Raise it to add runs.")
        present = self._study.grid.lists()
        for name, label, _, help in _LIST_FIELDS:
            between = {"instances": " ", "operators": "; "}.get(name, ",")
            has = between.join(map(str, present.get(name, ())))
            box = TextBox(placeholder=has and f"has {has}")
            yield Field(name, label, box, self.help(name, f"To add. {help}"))
        yield from self.placement()

    def check(self) -> None:
        self.form.border_subtitle = ""
        left = len(self._study.grid.extended(**self._added())) - self._study.done
        if not left:
            raise InputError("Every run is done. Raise the repetitions, or type a value to add.")
        self.form.border_subtitle = f"{counted(left, 'run')} to do"
        super().check()

    async def submit(self) -> StudyJob:
        self.check()
        study, added = self._study, self._added()
        grid = study.grid.extended(**added)
        return await self.job(grid, lambda studies: studies.extend(study, **added), study)

    def _added(self) -> dict[str, object]:
        names = ("repetitions", *(name for name, *_ in _LIST_FIELDS))
        typed: dict[str, object] = {name: self.form.text(name) or None for name in names}
        return typed | {"plugin": self._plugins}


class ReplayDialog(FormDialog[str]):
    """Sets up one run of a study as a new session, and returns its name before it searches."""

    def __init__(self, state: AppState, study: Study, sample: Sample) -> None:
        super().__init__(f"Replay a run of {study.name}", "Replay")
        self._state, self._study, self._sample = state, study, sample

    def body(self) -> ComposeResult:
        best, size = self._sample.best_run, counted(max(self._sample.sizes), "word")
        help = f"Run {best} is the best of {self._sample.variant}, with {size}. "
        yield Field("run", "Run", NumberBox(str(best)), help + "It becomes a session.")

    async def submit(self) -> str:
        number = parse_count(self.form.text("run"), "The run")

        def start(store: Store) -> tuple[str, tuple[str, ...]]:
            with start_replay(store, self._study, number, None, self._state.parts.plugins) as saved:
                return saved.name, saved.notes

        name, notes = await with_store(self._state.db, start)
        warn(self, notes)
        return name


class ExportReportDialog(FormDialog[Path]):
    def __init__(self, db: Path | None, report: Report) -> None:
        super().__init__(f"Export {report.study.name}", "Export")
        self._db, self._report = db, report

    def body(self) -> ComposeResult:
        stem = file_stem(self._report.study.name) or "study"
        help = (
            "End it in .png, .svg or .pdf for the plots, .tex for the table, or .csv for the data."
        )
        growth = self._report.growth
        yield Field("file", "File", TextBox(f"{stem}{'-growth' if growth else ''}.png"), help)
        help = "Give the size against evaluations, in place of the box plots or the runs."
        yield Field("growth", "Growth", Toggle(value=growth), help)

    async def submit(self) -> Path:
        path, growth = typed_path(self.form.text("file")), bool(self.form.text("growth"))

        def write(store: Store, overwrite: bool) -> list[str]:
            report = Report.of(Studies(store.db), self._report.study, growth=growth)
            report.write(path, overwrite)
            return [report.missing_curves] if report.missing_curves else []

        return await write_asking(self.app, self._db, path, write)
