"""An executor on a Dask cluster. It needs the `cluster` extra, here and on every machine."""

import asyncio
import logging
import pkgutil
import re
import time
from collections.abc import Callable, Coroutine, Mapping
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from threading import Event
from typing import Any, NamedTuple, TypeVar

from patui.errors import InputError, PatuiError, Setting
from patui.version import __version__

try:
    import distributed
except ImportError as error:
    raise PatuiError(
        Setting("scheduler"),
        ' needs Dask, which is not installed. In patui\'s folder, run: pip install ".[cluster]"',
    ) from error

CONNECT_SECONDS = 5.0
FIRST_WORKER_SECONDS = 15.0
STRAGGLER_SECONDS = 2.0  # the wait for the other workers' versions, once one has answered
SURVEY_SECONDS = 1.0
SILENT_SECONDS = 15.0  # a worker's heartbeats are at most about 5 s apart
MAX_ROUNDS = 3  # Dask gives a task up once four workers have died holding it: that is one round

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_ADDRESS = re.compile(r"((tcp|tls|wss?)://)?([\w.-]+|\[[\w:.%]+\]):(?P<port>\d{1,5})")

# Asked for through the standard library, so that a machine without patui can answer too.
_VERSION = (pkgutil.resolve_name, "patui.version:__version__")


class _Survey(NamedTuple):
    """The workers that the scheduler still hears from, and the tasks that the silent ones hold."""

    threads: dict[str, int]
    any_silent: bool
    stranded: set[str]


class Cluster:
    """Workers may come, go and stall. Tasks are pure, so one that is in doubt is submitted again.

    The coroutines run on the Dask client's event loop, where its methods are awaited.
    """

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._running: set[Future[Any]] = set()
        self._finished = 0
        try:
            self._spawn(self._check_machines()).result()
            self._survey: _Survey = self._spawn(self._look()).result()
        except BaseException:
            self.close()
            raise
        self._spawn(self._keep_looking())

    @property
    def workers(self) -> int:
        """The workers' threads a moment ago. With none it is 1, as a task can wait for a worker."""
        return max(1, sum(self._survey.threads.values()))

    def submit(self, job: Callable[[Task, Event], Outcome], task: Task) -> Future[Outcome]:
        if self._client.status != "running":
            raise self._lost()
        return self._spawn(self._outcome(partial(_work, __version__, job, task)))

    def close(self) -> None:
        for future in self._running.copy():
            future.cancel()
        self._client.close()

    def _spawn(self, work: Coroutine[Any, Any, Outcome]) -> Future[Outcome]:
        future = asyncio.run_coroutine_threadsafe(work, self._client.loop.asyncio_loop)
        self._running.add(future)
        future.add_done_callback(self._running.discard)
        return future

    async def _outcome(self, call: Callable[[], Outcome]) -> Outcome:
        """Pre-empted workers look like workers that the task kills, until the deaths go on."""
        rounds, finished = 0, self._finished
        while True:
            try:
                outcome = await self._first_answer(call)
            except distributed.KilledWorker as error:
                rounds = rounds + 1 if finished == self._finished else 1
                finished = self._finished
                if rounds == MAX_ROUNDS:
                    raise PatuiError(
                        f"{rounds * (error.allowed_failures + 1)} Dask workers in turn were lost "
                        "while they held one task. Their logs say whether they were pre-empted, "
                        "crashed or ran out of memory. What is done is kept: resume later."
                    ) from error
            except PatuiError:
                raise
            except Exception as error:
                raise self._explained(error) from error
            else:
                self._finished += 1
                return outcome

    async def _first_answer(self, call: Callable[[], Outcome]) -> Outcome:
        """Dask waits minutes for a stalled worker, so a task that one holds is raced elsewhere."""
        attempts: list[asyncio.Future[Outcome]] = []
        remote = None
        try:
            while True:
                threads, any_silent, stranded = self._survey
                if remote is None or remote.key in stranded:
                    avoiding = {"workers": list(threads), "allow_other_workers": True}
                    placement = avoiding if any_silent else {}
                    remote = self._client.submit(call, pure=False, **placement)
                    attempts.append(asyncio.ensure_future(remote))
                ended, _ = await asyncio.wait(
                    attempts, timeout=SURVEY_SECONDS, return_when=asyncio.FIRST_COMPLETED
                )
                if ended:
                    return ended.pop().result()
        finally:
            for attempt in attempts:  # Dask drops a task as soon as nothing refers to its future
                attempt.cancel()

    async def _look(self) -> _Survey:
        """Silence counts up to the latest heartbeat of any worker, so that no two clocks meet."""
        client = self._client
        try:
            workers = (await client.scheduler.identity(n_workers=-1))["workers"]
            heard = {address: worker["last_seen"] for address, worker in workers.items()}
            since = max(heard.values(), default=0) - SILENT_SECONDS
            silent = [address for address in workers if heard[address] < since]
            held = [await ask(silent) for ask in (client.processing, client.has_what) if silent]
        except OSError as error:
            raise self._lost() from error
        return _Survey(
            {address: workers[address]["nthreads"] for address in workers.keys() - silent},
            bool(silent),
            {key for by_worker in held for keys in by_worker.values() for key in keys},
        )

    async def _keep_looking(self) -> None:
        while self._client.status in ("running", "connecting"):
            await asyncio.sleep(SURVEY_SECONDS)
            with suppress(Exception):  # look again; if the scheduler is gone, the tasks report it
                self._survey = await self._look()

    async def _check_machines(self) -> None:
        try:
            versions = await self._worker_versions()
            _check_versions({f"worker at {address}": v for address, v in versions.items()})
            try:
                version = await self._client.run_on_scheduler(*_VERSION)
            except (ImportError, AttributeError) as error:
                version = error
        except OSError as error:
            raise self._lost() from error
        _check_versions({f"scheduler at {self._address}": version})

    async def _worker_versions(self) -> dict[str, object]:
        """Those of the workers that answer. The others are checked with each task."""
        versions: dict[str, object] = {}
        asked: dict[str, asyncio.Task[None]] = {}

        async def ask(address: str) -> None:
            with suppress(OSError):
                answers = await self._client.run(*_VERSION, workers=[address], on_error="return")
                if not isinstance(answers[address], OSError):  # which says that it is unreachable
                    versions[address] = answers[address]

        deadline = time.monotonic() + FIRST_WORKER_SECONDS
        try:
            while True:
                for address in (await self._client.nthreads()).keys() - asked.keys():
                    asked[address] = asyncio.create_task(ask(address))
                if versions:
                    await asyncio.wait(asked.values(), timeout=STRAGGLER_SECONDS)
                    return versions
                if time.monotonic() > deadline:
                    raise self._no_workers(len(asked))
                await asyncio.sleep(0.05)
        finally:
            for question in asked.values():
                question.cancel()

    def _no_workers(self, listed: int) -> PatuiError:
        return PatuiError(
            f"The Dask scheduler at {self._address} has no workers{' that answer' * bool(listed)}. "
            f"Start some with: dask worker {self._address}"
        )

    def _explained(self, error: Exception) -> PatuiError:
        if self._client.status != "running" or isinstance(error, distributed.CancelledError):
            return self._lost()
        lacking = isinstance(error, ImportError | AttributeError) or "deserializ" in str(error)
        hint = f" Does it have patui {__version__}?" if lacking else ""
        return PatuiError(f"A Dask worker failed: {error!r}.{hint}")

    def _lost(self) -> PatuiError:
        return PatuiError(f"Lost the connection to the Dask scheduler at {self._address}.")


def _connect(address: str) -> Any:
    match = _ADDRESS.fullmatch(address)
    if match is None or not 0 < int(match["port"]) < 2**16:
        raise InputError(f"scheduler must be an address such as tcp://host:8786, not {address!r}.")
    for name in ("distributed", "distributed.client"):  # they log tracebacks of what we explain
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise PatuiError(
            f"No Dask scheduler answers at {address}. Check the address, "
            "or start one with: dask scheduler"
        ) from error
    except (RuntimeError, TypeError, ValueError) as error:
        raise PatuiError(f"Dask cannot connect to {address}: {error}") from error


def _check_versions(versions: Mapping[str, object], wanted: str = __version__) -> None:
    """Another version might search differently, and then a seed would not replay."""
    for machine, version in versions.items():
        if version != wanted:
            has = f"has patui {version}" if isinstance(version, str) else "does not have patui"
            raise PatuiError(f"The Dask {machine} {has}. Install patui {wanted} there.")


def _work(version: str, job: Callable[[Task, Event], Outcome], task: Task) -> Outcome:
    """A task as a worker runs it. The worker may have joined after the first check."""
    worker = distributed.get_worker()
    _check_versions({f"worker at {worker.address}": __version__}, version)
    return job(task, _Abandoned(worker))


class _Abandoned(Event):
    """Set once nobody waits for the running task: the coordinator has stopped, or was killed.

    Dask cannot interrupt a thread; it only marks the task. Giving up raises, because Dask would
    keep a value returned early if the task were wanted again in the meantime.
    """

    def __init__(self, worker: Any) -> None:
        super().__init__()
        self._task = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        if self._task.state == "cancelled":
            raise distributed.Reschedule
        return False
