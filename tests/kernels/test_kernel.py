"""Compiling and its cache, tried on a copy of the package with two toy kernels."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import patui
from patui import kernels
from patui.kernels import dispatcher

CALLEE = """
from patui.kernels import inlined
from patui.toy import (
    constant,
)
@inlined
def answer():
    return constant.ANSWER
"""
CALLER = """
from patui.kernels import kernel
from patui.toy.callee import answer
@kernel
def ask():
    return answer()
"""
ASK = "from patui.toy.caller import ask; print(ask(), bool(ask.stats.cache_hits))"
UPGRADE = """
import os, time
time.sleep(0.05)  # a file's clock ticks coarsely
with open("patui/toy/constant.py", "w") as file:
    file.write("ANSWER = 2")
os.utime(file.name, (0, 0))
"""
# To patui, a name that numba has changed is the same as one that patui spells wrongly.
RENAME = """
import pathlib, re
file = pathlib.Path("patui/kernels/pipeline.py")
file.write_text(re.sub(r"(?<=[.(]){name}", "renamed", file.read_text()))
"""


@pytest.fixture
def ask(tmp_path):
    """Runs the caller in a new process: its answer, and whether it came from the cache."""
    unwanted = shutil.ignore_patterns("__pycache__", "tui", "cli", "search", "catalogue")
    toy = shutil.copytree(Path(patui.__file__).parent, tmp_path / "patui", ignore=unwanted) / "toy"
    toy.mkdir()
    (toy / "__init__.py").touch()
    (toy / "callee.py").write_text(CALLEE)
    (toy / "caller.py").write_text(CALLER)

    def run(answer, first="", cache=tmp_path / "cache"):
        (toy / "constant.py").write_text(f"ANSWER = {answer}")
        command = [sys.executable, "-B", "-c", f"{first}\n{ASK}"]
        environment = os.environ | {"PATUI_CACHE": str(cache)}
        return subprocess.check_output(
            command, cwd=tmp_path, env=environment, text=True, stderr=subprocess.STDOUT
        ).strip()

    return run


def test_this_numba_needs_no_fall_back():
    assert kernels.dispatch is dispatcher.dispatch


def test_the_cache_follows_a_callee_and_survives_damage(ask, tmp_path):
    assert [ask(1), ask(1), ask(2)] == ["1 False", "1 True", "2 False"]
    for file in (tmp_path / "cache").iterdir():
        file.write_bytes(file.read_bytes()[:-100] + bytes(100))
    assert ask(2) == "2 False"


def test_kernels_run_without_a_writable_cache(ask, tmp_path):
    (tmp_path / "file").touch()
    assert ask(3, cache=tmp_path / "file" / "cache") == "3 False"


@pytest.mark.parametrize("imported", ["caller", "constant"])
def test_an_upgrade_under_a_running_process_does_not_poison_the_cache(ask, imported):
    assert ask(1, first=f"import patui.toy.{imported}\n{UPGRADE}") == "1 False"
    assert ask(2) == "2 False"


@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.registry.CPUDispatcher",
        "numba.core.caching.NullCache.load_overload = lambda self, a, b, c=None: None",
        "del numba.core.cpu._options_mixin.no_cfunc_wrapper",
        "c = numba.core.codegen; c.JITCodeLibrary = c.CodeLibrary",
        *(
            RENAME.format(name=name)
            for name in ("set_env", "_ensure_finalized", "passes", "targetctx", "enable_object")
        ),
    ],
)
def test_a_numba_with_other_internals_compiles_plainly_and_says_so(ask, change):
    output = ask(4, first=f"import numba\n{change}")
    assert "compiles at every start" in output
    assert output.endswith("4 False")


def test_machine_code_that_cannot_be_loaded_or_saved_is_compiled(ask):
    ask(5)
    change = "import numba; c = numba.core.compiler.CompileResult; del c._rebuild, c._reduce"
    assert ask(5, first=change) == "5 False"


def test_a_disabled_compiler_gets_a_message():
    command = [sys.executable, "-m", "patui", "run", "7", "5", "--searcher", "ea"]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 1
    assert "Error: NUMBA_DISABLE_JIT is set" in done.stderr
    assert "Traceback" not in done.stderr
