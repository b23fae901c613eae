"""Running a search while saving it to a session, so that it can be resumed after any interruption.

A session is a named search in the database. About once a second, a checkpoint writes the searcher's
state and its progress in one transaction, together with the best verified code if that has grown.

A session may also hold a code that was imported from a file or made by `patui design`. Resuming one
of those turns it into a search that starts from that code.
"""

import shlex
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from threading import Event
from typing import Self

from patui.codes.code import Code
from patui.errors import InputError, PatuiError
from patui.quantities import counted
from patui.search.progress import Progress, Status
from patui.search.registry import find_searcher
from patui.search.runner import Result, Run, Snapshot
from patui.search.settings import Settings
from patui.sessions.checkpoint import read_history, read_state, write_history, write_state
from patui.sessions.code_table import read_code, write_code
from patui.sessions.database import DamagedError, reading, transaction
from patui.sessions.names import command_on
from patui.sessions.session import Session, settings_columns, timestamp
from patui.sessions.store import Store

CHECKPOINT_SECONDS = 1.0
"""The time between checkpoints, which is about the most searching that a crash can lose."""


class SavedRun:
    """A search that is saved to a session, and holds that session's lock until it is closed.

    Make one with `start` or `resume`, which may take time to compile the searcher. Use it on its
    store's thread, though any thread may read `session`, `name` and `progress`.
    """

    def __init__(
        self,
        store: Store,
        session: Session,
        run: Run,
        held: ExitStack,
        *notes: str,
        with_start: bool = True,
        saved: Code | None = None,
    ) -> None:
        """Write the first checkpoint, and take over the session's lock from `held`.

        `with_start` says whether to store the code that the run starts from. `saved` is the
        intact best code that the session has already.
        """
        self.notes: tuple[str, ...] = (*notes, *run.notes)
        """Sentences to show the user. One more is added when `kept_as` is set."""
        self.kept_as: str | None = None
        """The name of the session to which the previous code was copied, once it has been."""
        self.session = session
        """The session as of the last checkpoint."""
        self._store = store
        self._run = run
        self._saved_size = saved.size if saved else 0
        self._must_keep = self._saved_size > 0 and _has_code_of_its_own(session)
        self._checkpoint_due = 0.0
        self._checkpoint(with_start)
        self._held = held.pop_all()

    @classmethod
    def start(
        cls,
        store: Store,
        settings: Settings,
        name: str | None = None,
        start: Code | None = None,
        start_name: str | None = None,
    ) -> Self:
        """Begin a new session, and search from the code `start` if one is given.

        `start_name` is the session or file that this code came from.
        """
        if start is not None and start_name is not None:
            start = _with_session_in_origin(store, start, start_name)
        with ExitStack() as held:
            # The session is stored before the kernels compile, so that it outlives a Ctrl-C.
            with transaction(store.db):
                session = store.add_search(settings, name, start_name)
                held.enter_context(store.lock(session))
                if start is not None:
                    write_code(store.db, session.id, "start", start)
            try:
                return cls(store, session, Run(settings, start), held)
            except PatuiError:
                held.close()
                with suppress(PatuiError):
                    store.delete(session.name)
                raise

    @classmethod
    def resume(cls, store: Store, name: str, **changes: object) -> Self:
        """Continue a session from its last checkpoint, with the changes `Settings.extended` takes.

        For an import or a design, `changes` are the options of a new search from its code.

        A message can be decoded only with the very code that encoded it, so the session's code is
        never just replaced. It is first copied to a session of its own, which `kept_as` names. That
        happens at once for an import or a design, and for a search when it finds a larger code.
        """
        session = store.get(name)
        with ExitStack() as held:
            held.enter_context(store.lock(session))
            session = store.find(session.id)  # it may have changed before the lock was taken
            if session.settings is None:
                settings = Settings.create(**session.instance.to_json() | changes)
                start = store.code(session.name)
                return cls(store, session, Run(settings, start), held, saved=start)
            settings = _extended(session, session.settings, changes)
            if session.outdated and session.size:
                return cls._from_best_code(store, session, settings, held)
            best = _intact_code(store, session)
            run, began_again = _restore(store, session, settings.revised(), best)
            return cls(store, session, run, held, with_start=began_again, saved=best)

    @classmethod
    def _from_best_code(
        cls, store: Store, session: Session, settings: Settings, held: ExitStack
    ) -> Self:
        """Resume a session that an older revision of its searcher ran, from its best code.

        The current searcher cannot use the old state. The evaluations, time and history carry over.
        """
        best = store.code(session.name)
        effort = Snapshot.of_effort(
            session.evaluations, session.seconds, store.history(session.name)
        )
        run = Run(settings, best, effort)
        if run.progress.status is not Status.PAUSED:  # no search is due, so keep the old revision
            return cls(store, session, run, held, with_start=False, saved=best)
        store.update(session.id, start_name=session.name)
        note = (
            f"{settings.searcher} has improved since session {session.name!r} last ran, so it goes "
            f"on from its best code of {session.size:,} words, not from the middle of its search."
        )
        return cls(store, session, Run(settings.revised(), best, effort), held, note, saved=best)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._held.close()

    @property
    def name(self) -> str:
        return self.session.name

    @property
    def progress(self) -> Progress:
        return self._run.progress

    def prepare(self, stop: Event | None = None) -> None:
        """Start the searcher, and save the status if that changes it.

        This may compile, and may show that the code is too large to search from.
        """
        self._run.prepare(stop)
        if self.progress.status != self.session.status:
            self._checkpoint()

    def run(
        self, stop: Event | None = None, after_slice: Callable[[], None] = lambda: None
    ) -> Status:
        """Search until the run is over or `stop` is set, with a checkpoint about every second.

        `after_slice` is called after each short slice of the search. If an error is raised, nothing
        more is saved, since the searcher may be halfway through a step.
        """

        def between_slices() -> None:
            if time.monotonic() >= self._checkpoint_due:
                self._checkpoint()
            after_slice()

        if self.progress.status == Status.PAUSED:
            self._store.update(self.session.id, status=Status.RUNNING)
            self._run.run(stop, between_slices)
            self._checkpoint()
        return self.progress.status

    def result(self) -> Result:
        return self._run.result()

    def _checkpoint(self, with_start: bool = False) -> None:
        """Save the run in one transaction, first copying aside any code that must be kept."""
        db, session_id, now = self._store.db, self.session.id, self.progress
        best, snapshot = self._run.code(), self._run.snapshot()
        code = best if best.size > self._saved_size else None
        becomes_search, kept_as = self.session.settings is None, None
        with transaction(db):
            if self._must_keep and (code is not None or becomes_search):
                kept_as = self._store.keep_code(session_id)
            if becomes_search:
                self._store.update(session_id, start_name=kept_as)
            if code is not None:  # first, so that a start which equals it is never written
                write_code(db, session_id, "best", code)
            if with_start and self._run.start is not None:
                write_code(db, session_id, "start", self._run.start)
                if (given := self._run.given) is not None and given is not self._run.start:
                    write_code(db, session_id, "given", given)
            self._store.update(
                session_id,
                status=now.status,
                evaluations=int(now.evaluations),
                seconds=snapshot.seconds,
                updated=timestamp(),
                **settings_columns(now.settings),
            )
            write_state(db, session_id, snapshot.state)
            write_history(db, session_id, snapshot.history)
            self.session = self._store.find(session_id)
        if kept_as is not None:
            self._must_keep, self.kept_as = False, kept_as
            self.notes += (
                f"The code of {counted(self._saved_size, 'word')} that {self.name!r} had is kept "
                f"as session {kept_as!r}. Use that to decode the messages that it encoded.",
            )
        if code is not None:
            self._saved_size = code.size
        self._checkpoint_due = time.monotonic() + CHECKPOINT_SECONDS


def _has_code_of_its_own(session: Session) -> bool:
    """Whether the session's code is a result, and not just the start of a search yet to begin."""
    unfinished = session.status in (Status.PAUSED, Status.RUNNING)
    return not (session.kind == "search" and unfinished and session.evaluations == 0)


def _with_session_in_origin(store: Store, start: Code, start_name: str) -> Code:
    """Return the start code with its session's name added to its origin.

    A code from a file is returned unchanged, since its origin names the file already.
    """
    if start_name not in store or store.get(start_name).origin != start.origin:
        return start
    return Code(
        start.codebook,
        f"session {start_name!r} ({start.origin})",
        start.symmetry,
        metric=start.metric,
    )


def _extended(session: Session, settings: Settings, changes: dict[str, object]) -> Settings:
    """Return the settings with which a session resumes: its own, with the user's changes."""
    find_searcher(settings.searcher)  # a later patui may have written this session
    out_of_time = settings.time is not None and session.seconds >= settings.time
    if out_of_time and session.evaluations < (settings.budget or 0):
        settings = replace(settings, time=None)  # that limit applied to an earlier command
    return settings.extended(session.evaluations, session.seconds, session.size, **changes)


def _intact_code(store: Store, session: Session) -> Code | None:
    """Return the saved best code, or None if it is missing or damaged."""
    try:
        with reading(store.db):
            return read_code(store.db, session.id, "best")
    except DamagedError:
        return None


def _restore(
    store: Store, session: Session, settings: Settings, best: Code | None
) -> tuple[Run, bool]:
    """Return the run as of the last checkpoint, and whether it had to begin again instead.

    A run that begins again may choose another start code, which then has to be stored. One that
    goes on takes `best` as verified: checksums cover both its words and the session's distance.
    """
    try:
        with reading(store.db):
            start = read_code(store.db, session.id, "start")
            state = read_state(store.db, session.id)
            history = read_history(store.db, session.id)
    except DamagedError as error:
        raise _damaged(session, error) from error
    cut_short = session.status is Status.REACHED and not session.evaluations
    if state is None or cut_short:  # a target may have kept the start smaller than it could be
        return Run(settings, start), True
    try:
        return Run(settings, start, Snapshot(state, session.seconds, history), best), False
    except PatuiError as error:
        if isinstance(error.__cause__, LookupError | TypeError | ValueError):
            raise _damaged(session, error.__cause__) from error
        raise


def _damaged(session: Session, cause: Exception) -> InputError:
    return DamagedError(
        f"The checkpoint of session {session.name!r} is damaged ({cause}), so it cannot resume. "
        f"Its best code is stored separately: `{command_on(session.name, 'export')}` writes it, "
        f"and `patui run {session.instance.arguments()} --from {shlex.quote(session.name)}` "
        "searches on from it."
    )
