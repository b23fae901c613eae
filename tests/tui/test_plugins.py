"""Plug-ins in the app: choosing them, resuming with them, and surviving their mistakes."""

import threading
import time
from functools import partial

import pytest

from patui.search.plugins import endless
from patui.search.shared.parts import Parts
from patui.tui.app import PatuiApp
from tests import ideas
from tests.commands import patui as command


@pytest.fixture
def with_plugins(monkeypatch):
    given = partial(PatuiApp.__init__, parts=Parts.loaded(ideas.__file__))
    return lambda: monkeypatch.setattr(PatuiApp, "__init__", lambda app, db: given(app, db))


async def test_a_plugin_is_chosen_in_the_form_and_needed_to_resume(opened, with_plugins, store):
    command(["run", "7", "5", "--plugin", ideas.__file__, "--fitness", "least", "--budget", "3k"])
    async with opened() as user:
        await user.press("2", "r")
        assert "--plugin" in user.toasts[0]
    with_plugins()
    async with opened() as user:
        await user.press("2", "r", *"2k", "enter")
        assert user.app.search.form.text("fitness") == "least"
        assert store.get("ea-7-5").evaluations == 5000
        await user.fill(policy="replace_one", name="both")
        await user.press("s")
        assert [part.name for part in store.get("both").settings.plugins] == [
            "least",
            "replace_one",
        ]
        await user.fill(searcher="random")
        assert "'replace_one'" in user.hint


def one_slice_lasts(seconds):
    """A condition that holds once the thread of one slice has been seen for this long."""
    first_seen = {}

    def condition():
        threads = [thread for thread in threading.enumerate() if thread.name == "patui-plug-in"]
        now = time.monotonic()
        return any(now - first_seen.setdefault(thread, now) > seconds for thread in threads)

    return condition


async def test_the_app_survives_a_faulty_plugin_and_an_endless_one(
    opened, with_plugins, store, monkeypatch
):
    monkeypatch.setattr(endless, "_GRACE_SECONDS", 0.2)
    with_plugins()
    async with opened() as user:
        await user.fill(n=8, d=2, fitness="faulty", budget="50k")
        await user.press("s")
        assert "[b]too many[/b]" in user.toasts[0]
        await user.fill(d=7)
        await user.pilot.press("s")
        await user.until(one_slice_lasts(0.5))
        await user.press("p")
        assert "'faulty'" in user.toasts[0]
        await user.fill(fitness="fit3", name="after")
        await user.press("s")
    assert store.get("after").evaluations == 50_000
