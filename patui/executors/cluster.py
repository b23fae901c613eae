"""An executor that runs tasks on a Dask cluster.

Every machine needs the same version of patui, installed with `pip install ".[cluster]"`, since
another version might give another result for the same seed. Versions are checked on connecting, and
again with each task.
"""

import asyncio
import logging
import pkgutil
import re
import time
from collections.abc import Callable, Coroutine, Iterator, Mapping
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from threading import Event
from typing import Any, TypeVar

from patui.errors import InputError, PatuiError, Setting
from patui.version import __version__

try:
    import cloudpickle
    import distributed
except ImportError as error:
    raise PatuiError(
        Setting("scheduler"),
        ' needs Dask, which is not installed. In patui\'s folder, run: pip install ".[cluster]"',
    ) from error

CONNECT_SECONDS = 5.0  # the wait for the scheduler to answer
FIRST_WORKER_SECONDS = 15.0  # the wait for any worker to answer, since they may still be starting
STRAGGLER_SECONDS = 2.0  # the wait for the other workers' versions, once one has answered
COUNT_SECONDS = 1.0  # how often the workers are counted
_POLL_SECONDS = 0.05  # how often to look for the first worker
# Dask gives a task up once four workers have died holding it. Workers that were pre-empted cannot
# be told from workers that the task killed, so it is submitted this many times in all.
MAX_SUBMISSIONS = 3

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_ADDRESS = re.compile(r"((tcp|tls|wss?)://)?([\w.-]+|\[[\w:.%]+\]):(?P<port>\d{1,5})")

# A function and its argument that give a machine's version of patui. The function is from the
# standard library, so that a machine without patui can answer too.
_VERSION = (pkgutil.resolve_name, "patui.version:__version__")


class Cluster:
    """Runs tasks on the workers of a Dask scheduler. Workers may join and leave at any time.

    Dask itself runs a task again if its worker dies, or is silent for longer than the scheduler's
    `worker-ttl`. The coroutines here run on the Dask client's event loop.
    """

    def __init__(self, address: str) -> None:
        self._address = address
        self._running: set[Future[Any]] = set()
        self._closing = ExitStack()
        try:
            self._closing.enter_context(_quiet_loggers())
            self._client = _connect(address)
            self._closing.callback(self._client.close)
            self._spawn(self._check_machines()).result()
            self.workers = self._spawn(self._count_threads()).result()
        except BaseException:
            self.close()
            raise
        self._spawn(self._keep_counting())

    def submit(self, job: Callable[[Task, Event], Outcome], task: Task) -> Future[Outcome]:
        if self._client.status != "running":
            raise self._lost()
        return self._spawn(self._outcome(_for_this_version(partial(_work, job, task))))

    def close(self) -> None:
        for future in self._running.copy():
            future.cancel()
        self._closing.close()

    def _spawn(self, work: Coroutine[Any, Any, Outcome]) -> Future[Outcome]:
        """Start a coroutine on the client's event loop. Return a future that `close` cancels."""
        future = asyncio.run_coroutine_threadsafe(work, self._client.loop.asyncio_loop)
        self._running.add(future)
        future.add_done_callback(self._running.discard)
        return future

    async def _outcome(self, call: Callable[[], tuple[str, object, Any]]) -> Any:
        """Run a task on the cluster and return its outcome, submitting it again if workers die."""
        for submission in range(1, MAX_SUBMISSIONS + 1):
            try:
                address, version, outcome = await self._client.submit(call, pure=False)
            except distributed.KilledWorker as error:
                lost = submission * (error.allowed_failures + 1)
            except PatuiError:
                raise
            except Exception as error:
                raise self._explained(error) from error
            else:
                _check_versions({f"worker at {address}": version})
                return outcome
        raise PatuiError(
            f"{lost} Dask workers in turn were lost while they held one task. Their logs say "
            "whether they were pre-empted, crashed or ran out of memory. What is done is kept: "
            "resume later."
        )

    async def _count_threads(self) -> int:
        try:
            return int(sum((await self._client.nthreads()).values()))
        except OSError as error:
            raise self._lost() from error

    async def _keep_counting(self) -> None:
        """Keep `workers` up to date as machines join and leave."""
        while self._client.status in ("running", "connecting"):
            await asyncio.sleep(COUNT_SECONDS)
            with suppress(Exception):  # if the scheduler is gone, the tasks report it
                self.workers = await self._count_threads()

    async def _check_machines(self) -> None:
        """Raise unless the scheduler and the workers that answer have this version of patui."""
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
        """Return the version of patui on each worker that answers. Each task checks it again."""
        versions: dict[str, object] = {}
        asked: dict[str, asyncio.Task[None]] = {}

        async def ask(address: str) -> None:
            with suppress(OSError):
                answers = await self._client.run(*_VERSION, workers=[address], on_error="return")
                if not isinstance(answers[address], OSError):  # an OSError means it is unreachable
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
                await asyncio.sleep(_POLL_SECONDS)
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
        return PatuiError(f"A Dask worker failed: {error!r}.")

    def _lost(self) -> PatuiError:
        return PatuiError(f"Lost the connection to the Dask scheduler at {self._address}.")


@contextmanager
def _quiet_loggers() -> Iterator[None]:
    """Keep Dask from logging the tracebacks of errors that are explained here instead.

    Each call adds a filter of its own and removes it again, so the levels that the importing
    program has set are never touched, and clusters may close in any order.
    """

    def is_critical(record: logging.LogRecord) -> bool:
        return record.levelno >= logging.CRITICAL

    names = [name for name in logging.root.manager.loggerDict if name.startswith("distributed")]
    with ExitStack() as filters:
        for logger in map(logging.getLogger, names):
            logger.addFilter(is_critical)
            filters.callback(logger.removeFilter, is_critical)
        yield


def _connect(address: str) -> Any:
    match = _ADDRESS.fullmatch(address)
    if match is None or not 0 < int(match["port"]) < 2**16:
        raise InputError(f"scheduler must be an address such as tcp://host:8786, not {address!r}.")
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise PatuiError(
            f"No Dask scheduler answers at {address}. Check the address, "
            "or start one with: dask scheduler"
        ) from error
    except (RuntimeError, TypeError, ValueError) as error:
        raise PatuiError(f"Dask cannot connect to {address}: {error}") from error


def _check_versions(versions: Mapping[str, object]) -> None:
    """Refuse a machine with another patui, on which a seed might give another result."""
    for machine, version in versions.items():
        if version != __version__:
            has = f"has patui {version}" if isinstance(version, str) else "does not have patui"
            raise PatuiError(f"The Dask {machine} {has}. Install patui {__version__} there.")


def _for_this_version(work: Callable[[], object]) -> Callable[[], tuple[str, object, Any]]:
    """Wrap a task so that it returns the worker's address, its patui version and the outcome.

    A worker that joins late may have another patui, or none, and would fail to unpickle the task.
    So the wrapper needs nothing of patui, and unpickles the task only if the version is right.
    """
    wanted, pickled, (resolve, name) = __version__, cloudpickle.dumps(work), _VERSION

    def run() -> tuple[str, object, Any]:
        version = None
        with suppress(ImportError, AttributeError):
            version = resolve(name)
        outcome = cloudpickle.loads(pickled)() if version == wanted else None
        return distributed.get_worker().address, version, outcome

    return run


def _work(job: Callable[[Task, Event], Outcome], task: Task) -> Outcome:
    return job(task, _Abandoned(distributed.get_worker()))


class _Abandoned(Event):
    """A job's `stop` event on a Dask worker. It stops the job once nobody waits for the outcome.

    That happens when the client has stopped or was killed. Dask cannot interrupt a thread, and only
    marks the task as cancelled. `is_set` then raises instead of returning True: if the job returned
    early and the task were wanted again meanwhile, Dask would keep the incomplete outcome.

    Dask has no public way to read that mark. If it keeps it elsewhere, the job runs to its end.
    """

    def __init__(self, worker: Any) -> None:
        super().__init__()
        self._task = None
        with suppress(AttributeError, LookupError, TypeError):
            self._task = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        if getattr(self._task, "state", None) == "cancelled":
            raise distributed.Reschedule
        return False
