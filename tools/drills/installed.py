"""patui as a user gets it: installed with only its core dependencies, away from the checkout."""

import json
import os
from pathlib import Path
from typing import Any

from tools.drills.harness import Outcome, execute, heed_permissions, require

CHECKOUT = Path(__file__).parents[2]
EXTRAS = ("scipy", "matplotlib", "distributed", "igraph", "pytest")
NOBODY = 65534


def installed(folder: Path, python: str) -> str:
    venv, pip = folder / "venv", folder / "venv" / "bin" / "pip"
    execute([python, "-m", "venv", venv]).expect(0)
    execute([pip, "wheel", "--no-deps", "--wheel-dir", folder, CHECKOUT]).expect(0)
    execute([pip, "install", *folder.glob("patui-*.whl")]).expect(0)
    listed = json.loads(execute([pip, "list", "--format", "json"]).expect(0).output)
    extras = [package["name"] for package in listed if package["name"] in EXTRAS]
    require(not extras, f"the core install brought in {extras}")

    user = _User(folder, "first")
    require("Compiling" in user.main_job(), "the first start did not say that it was compiling")
    require("Compiling" not in user.main_job(), "the second start compiled again")
    _damage(user.home)
    require("Compiling" in user.main_job(), "the damaged cache was not compiled again")
    require("Compiling" not in user.main_job(), "the damaged cache was not mended")

    execute([pip, "uninstall", "--yes", "patui"]).expect(0)
    execute([pip, "install", f"git+{CHECKOUT.as_uri()}"]).expect(0)
    user = _User(folder, "second")
    execute(["chmod", "-R", "a-w", venv, user.home]).expect(0)
    try:
        require("cannot be written" in user.main_job(), "the stand-in database went unmentioned")
    finally:
        execute(["chmod", "-R", "u+w", venv, user.home])
    return (
        f"As {user.who}, with the core dependencies only, the main job runs from a wheel, with a "
        "damaged compile cache, and from a git URL with a read-only install and home"
    )


class _User:
    """Someone with a home of their own, and none of this shell's settings or powers."""

    def __init__(self, folder: Path, name: str) -> None:
        self._bin = folder / "venv" / "bin"
        self.home, self._desk = folder / f"{name}-home", folder / f"{name}-desk"
        self.who, self._identity = self._unprivileged(folder)
        for place in (self.home, self._desk):
            place.mkdir()
            os.chown(place, self._identity.get("user", -1), self._identity.get("group", -1))

    def _unprivileged(self, folder: Path) -> tuple[str, dict[str, Any]]:
        if os.geteuid() != 0:
            return "an ordinary user", {}
        folder.chmod(0o755)
        nobody = {"user": NOBODY, "group": NOBODY, "extra_groups": []}
        try:
            execute([self._bin / "python", "-V"], **nobody)
        except PermissionError:  # this Python is root's own; choose another with --python
            return "root bound by file permissions", {"preexec_fn": heed_permissions}
        return "the user nobody", nobody

    def main_job(self) -> str:
        """Get a code, search and resume, export, check, and load the app. Returns the messages."""
        steps = [
            ("patui", "run", 8, 6, "--name", "best", "--out", "best.csv", "--force"),
            ("patui", "run", 7, 5, "--searcher", "ea", "--budget", "1e5", "--name", "paper"),
            ("patui", "resume", "paper", "--budget", "2e5"),
            ("patui", "export", "best", "--size", 256, "--out", "table.h", "--force"),
            ("patui", "delete", "best", "paper"),
            ("patui", "--help"),
            ("python", "-c", "import patui.tui.app"),
            ("patui", "verify", "best.csv", "--distance", 6, "--json"),
        ]
        outcomes = [self._do(*step).expect(0) for step in steps]
        require(json.loads(outcomes[-1].output)["size"] == 336, "(8,6) did not give 336 words")
        return "".join(outcome.messages for outcome in outcomes)

    def _do(self, program: str, *arguments: object) -> Outcome:
        environment = {"HOME": str(self.home), "TMPDIR": str(self._desk), "PATH": os.defpath}
        command = [self._bin / program, *arguments]
        return execute(command, cwd=self._desk, env=environment, **self._identity)


def _damage(home: Path) -> None:
    """Cut short, empty or scramble each file of the compile cache in turn."""
    files = sorted(home.glob(".cache/patui/*")) or sorted(home.glob("Library/Caches/patui/*"))
    require(files, "no compile cache was written")
    for number, file in enumerate(files):
        whole = file.read_bytes()
        file.write_bytes((whole[: len(whole) // 2], b"", whole[::-1])[number % 3])
