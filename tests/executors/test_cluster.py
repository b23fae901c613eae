"""A real Dask scheduler and real worker processes, all on loopback."""

import importlib
import json
import logging
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from dataclasses import replace
from operator import truediv
from types import SimpleNamespace

import pytest

from patui.errors import InputError, PatuiError
from patui.executors import Threads, cluster, open_executor
from patui.search.plugins.files import load_plugins
from patui.search.runner import Run
from patui.search.settings import Settings
from patui.sessions.store import Store
from patui.studies.coordinator import run_study
from patui.studies.grid import Grid
from patui.studies.store import Studies
from patui.studies.worker import perform
from tests import ideas
from tests.oracles import is_code

PATIENCE = 120  # seconds before a wait counts as a hang
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Dask:
    def __init__(self, folder, cleanup):
        self._folder, self._cleanup = folder, cleanup
        announcement = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", announcement)
        wait_until(lambda: announcement.exists() and announcement.read_text().endswith("}"))
        self.address = json.loads(announcement.read_text())["address"]
        self.client = cleanup.enter_context(
            cluster.distributed.Client(self.address, set_as_default=False)
        )
        self.workers = {}

    def _start(self, *words, **environment):
        command = [sys.executable, "-m", "dask", *map(str, words), *LOOPBACK]
        log = self._cleanup.enter_context((self._folder / f"{words[0]}.log").open("a"))
        process = subprocess.Popen(
            command, cwd=self._folder, env=os.environ | environment, stdout=log, stderr=log
        )
        self._cleanup.callback(process.wait)
        self._cleanup.callback(process.kill)
        return process

    def add_workers(self, *names, threads=1, **environment):
        options = ("--nthreads", threads, "--no-nanny", "--local-directory", self._folder)
        for name in names:
            words = ("worker", self.address, "--name", name, *options)
            self.workers[name] = self._start(*words, **environment)
        wait_until(lambda: self.tasks().keys() == self.workers.keys())

    def kill(self, name):
        self.workers.pop(name).kill()
        wait_until(lambda: name not in self.tasks())

    def tasks(self):
        """How many tasks the scheduler has given to each worker, by name."""
        return self.client.run_on_scheduler(
            lambda dask_scheduler: {
                worker.name: len(worker.processing) for worker in dask_scheduler.workers.values()
            }
        )

    def kill_a_busy_worker(self):
        """Kill one of two workers while it holds a task, if one does."""
        tasks = self.tasks()
        busiest = max(tasks, key=tasks.get)
        if len(tasks) == 2 and tasks[busiest]:
            self.kill(busiest)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as cleanup:
        yield Dask(tmp_path, cleanup)


def study_results(executor, show=lambda pace: None):
    grid = Grid.create("7,5 8,6", searcher="ea,random", budget="300k", repetitions=6, seed=1)
    with Store() as store, closing(executor):
        studies = Studies(store.db)
        study = run_study(studies, studies.add(grid), executor, show=show)
        return {
            n: replace(outcome, seconds=0) for n, outcome in studies.finished_runs(study).items()
        }


def orbit_search(**placement):
    return Run(Settings.create(8, 5, searcher="orbit", seed=1, budget="100k", **placement))


def test_losing_a_worker_changes_no_result(dask):
    local = study_results(Threads(1))
    dask.add_workers("a", "b")
    remote = study_results(
        open_executor(scheduler=dask.address),
        lambda pace: pace.done > 5 and dask.kill_a_busy_worker(),
    )
    assert len(dask.workers) == 1
    assert len(remote) == 24
    assert remote == local

    here = orbit_search(workers=1)
    here.run()
    dask.add_workers("c")
    there = orbit_search(scheduler=dask.address)
    there.run(after_slice=lambda: there.progress.fraction > 0.2 and dask.kill_a_busy_worker())
    assert len(dask.workers) == 1
    assert there.progress.evaluations == here.progress.evaluations
    assert there.code() == here.code()
    assert is_code(there.code(), 8, 5)


def test_plugins_travel_to_a_worker_that_lacks_their_file(dask, tmp_path):
    copy = shutil.copy(ideas.__file__, tmp_path / "mine.py")
    plugins = load_plugins(copy)
    copy.unlink()

    def results(executor, instance="7,5", **chosen):
        options = {"population": 10, "stagnation": 50, "budget": "5k", "repetitions": 3, "seed": 1}
        grid = Grid.create(instance, plugin=plugins, **chosen, **options)
        with Store() as store, closing(executor):
            studies = Studies(store.db)
            study = run_study(studies, studies.add(grid), executor, plugins=plugins)
            return [replace(run, seconds=0) for run in studies.finished_runs(study).values()]

    dask.add_workers("a")
    remote = results(open_executor(scheduler=dask.address), policy="replace_one")
    assert len(remote) == 3
    assert remote == results(Threads(2), policy="replace_one")
    with pytest.raises(PatuiError, match=r"'faulty' \(.*mine\.py, line \d+\) raised IndexError"):
        results(open_executor(scheduler=dask.address), "8,3", fitness="faulty")


def test_a_cluster_from_empty_to_gone(dask, tmp_path, monkeypatch, caplog):
    """One test, because each process takes a second or two to start."""
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.1)
    before = logger_settings()
    with pytest.raises(PatuiError, match="has no workers"):
        cluster.Cluster(dask.address)

    (tmp_path / "old" / "patui").mkdir(parents=True)
    (tmp_path / "old" / "patui" / "__init__.py").touch()
    dask.add_workers("old", PYTHONPATH=str(tmp_path / "old"))
    with pytest.raises(PatuiError, match=r"worker at tcp://127.0.0.1:\d+ does not have patui"):
        cluster.Cluster(dask.address)
    (tmp_path / "old" / "patui" / "version.py").write_text("__version__ = '0.1'")
    dask.client.run(importlib.invalidate_caches)
    with pytest.raises(PatuiError, match=r"has patui 0.1. Install patui"):
        cluster.Cluster(dask.address)
    dask.kill("old")

    dask.add_workers("a")
    endless = Settings.create(9, 7, searcher="random", budget="1e15")
    brief = Settings.create(9, 7, searcher="random", budget=10)
    with closing(cluster.Cluster(dask.address)) as first:
        first.submit(perform, endless)
        wait_until(lambda: any(dask.client.call_stack().values()))
    with closing(cluster.Cluster(dask.address)) as second:
        assert second.workers == 1
        assert second.submit(perform, brief).result(PATIENCE).evaluations == 10  # it was let go
        with pytest.raises(PatuiError, match="A Dask worker failed: TypeError"):
            second.submit(truediv, 1).result(PATIENCE)

        dask.kill("a")
        wait_until(lambda: second.workers == 0)
        late = second.submit(perform, brief)  # the old patui has none of the classes in this task
        dask.add_workers("late", PYTHONPATH=str(tmp_path / "old"))
        with pytest.raises(PatuiError, match=r"has patui 0.1. Install patui"):
            late.result(PATIENCE)
        dask.kill("late")

        orphan = second.submit(perform, endless)
        dask.client.close()
        monkeypatch.setattr(logging.getLogger("distributed"), "handlers", [caplog.handler])
        dask.scheduler.kill()
        with pytest.raises(PatuiError, match="Lost the connection"):
            orphan.result(PATIENCE)
    assert "Traceback" not in caplog.text
    assert logger_settings() == before


def test_workers_that_join_stall_and_are_pre_empted(request, tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__WORKER_TTL", "1s")  # Dask makes that 5 s
    dask = request.getfixturevalue("dask")
    monkeypatch.setattr(cluster, "COUNT_SECONDS", 0.1)
    monkeypatch.setattr(cluster, "STRAGGLER_SECONDS", 0.1)

    def once_there(file, _stop):
        while not file.exists():
            time.sleep(0.01)
        return file.name

    def holder():
        wait_until(lambda: any(dask.tasks().values()))
        tasks = dask.tasks()
        return max(tasks, key=tasks.get)

    dask.add_workers("a")
    with closing(cluster.Cluster(dask.address)) as executor:
        assert executor.workers == 1
        dask.add_workers(*"bcdef", threads=3)
        wait_until(lambda: executor.workers == 16)

        hunted = executor.submit(once_there, tmp_path / "hunted")
        for _ in range(4):  # as many as make Dask give a task up
            dask.kill(holder())
        (tmp_path / "hunted").touch()
        assert hunted.result(PATIENCE) == "hunted"
        wait_until(lambda: not any(dask.tasks().values()))

        stalled = executor.submit(once_there, tmp_path / "stalled")
        dask.workers[holder()].send_signal(signal.SIGSTOP)
        (tmp_path / "stalled").touch()
        assert stalled.result(PATIENCE) == "stalled"

    with closing(cluster.Cluster(dask.address)) as executor:  # one of its two workers is stopped
        futures = [executor.submit(once_there, tmp_path / "stalled") for _ in range(20)]
        assert {future.result(PATIENCE) for future in futures} == {"stalled"}

    for worker in dask.workers.values():
        worker.send_signal(signal.SIGSTOP)
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.3)
    with pytest.raises(PatuiError, match="has no workers that answer"):
        cluster.Cluster(dask.address)


def test_a_task_that_kills_every_worker_is_given_up(monkeypatch, request):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    monkeypatch.setattr(cluster, "MAX_SUBMISSIONS", 2)
    dask = request.getfixturevalue("dask")
    dask.add_workers("a", "b")
    with closing(cluster.Cluster(dask.address)) as executor:
        fatal = executor.submit(lambda status, _stop: os._exit(status), 1)
        with pytest.raises(PatuiError, match="2 Dask workers in turn were lost"):
            fatal.result(PATIENCE)


def test_an_unreachable_scheduler(monkeypatch):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    before = logger_settings()
    with pytest.raises(PatuiError, match=f"No Dask scheduler answers at {address}"):
        cluster.Cluster(address)
    assert logger_settings() == before


def logger_settings():
    loggers = map(logging.getLogger, ("distributed", "distributed.client"))
    return [(logger.level, list(logger.filters)) for logger in loggers]


def test_a_job_runs_on_if_dask_keeps_its_tasks_elsewhere():
    assert not cluster._Abandoned(SimpleNamespace(get_current_task=lambda: "key")).is_set()


@pytest.mark.parametrize(
    "address", ["", " ", "127.0.0.1", "tcp://127.0.0.1:port", "ftp://127.0.0.1:1"]
)
def test_a_malformed_address_is_refused_before_any_connection(address, monkeypatch):
    monkeypatch.delattr(cluster.distributed, "Client")
    with pytest.raises(InputError, match="such as tcp://host:8786"):
        cluster.Cluster(address)


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "patui.executors.cluster")
    with pytest.raises(PatuiError, match=r"needs Dask.*\[cluster\]"):
        open_executor(scheduler="never used")
