import re
from pathlib import Path

import patui
from patui.errors import InputError, Setting
from patui.tui import app


async def test_a_code_that_cannot_be_measured_says_why(opened):
    patui.save(patui.construct("systematic:20"), "code.json")
    async with opened((140, 40)) as user:
        await user.press("o")
        await user.fill(file="code.json", metric="ulam")
        await user.press("enter")
        assert user.app.is_running
        assert "not verified" in user.screen and "verifying" not in user.screen


async def test_an_error_that_a_worker_lets_out_is_shown(opened, store, monkeypatch):
    def fail(code):
        raise InputError("Lower [b]", Setting("target"), ".")

    monkeypatch.setattr("patui.tui.code.pane.distance_histogram", fail)
    store.add_code(patui.Code([[1, 2, 0]]), 1, "one")
    async with opened() as user:
        await user.press("3")
        assert user.toasts == ["Lower [b]Target."]
        assert user.app.is_running


def test_every_worker_is_declared_with_the_guard():
    unguarded = re.compile(r"from textual import .*\bwork\b|textual\.work\(|run_worker")
    sources = Path(app.__file__).parent.rglob("*.py")
    found = {path.name for path in sources if unguarded.search(path.read_text())}
    assert found == {"workers.py", "palette.py"}  # the second guards Textual's own workers
