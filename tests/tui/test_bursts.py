"""Keys may arrive at any moment, and faster than the app can act on them."""

import asyncio
import random

import pytest
from textual import events
from textual.command import CommandPalette

from patui.tui.dialogs.dialog import Dialog
from tests.commands import patui

PAUSES = (0, 0, 0.002, 0.01, 0.03)
KEYS = [
    *("enter", "escape", "ctrl+p") * 4,
    *("tab", "down", "up", "left", "space"),
    *"12345bcdefghilmnoprsvwxy",
]
# The keys that lead to each tab and each dialog.
PLACES = [
    *("1", "1 m", "1 e", "1 i", "1 d", "1 o", "1 question_mark"),
    *("2", "2 x", "2 n", "2 e"),
    *("3", "3 c", "3 f", "3 s", "3 g", "4", "4 g", "4 i", "5", "5 s", "5 r", "5 x", "5 e"),
]


async def burst(user, keys, pause=lambda: 0.01):
    """Send keys as a terminal does, without waiting for the app to act on them."""
    for key in keys:
        user.app.post_message(events.Key(key, key if len(key) == 1 else None))
        await asyncio.sleep(pause())


async def back_to_the_tabs(user):
    async with asyncio.timeout(120):
        while len(user.app.screen_stack) > 1 and user.app.is_running:
            await burst(user, ["escape"], lambda: 0.03)
    await user.pilot.pause()


@pytest.fixture
def saved():
    for name in "abc":
        patui(f"run 6 5 --searcher random --budget 1k --name {name}")
    patui("study run 6,5 --searcher random --budget 1k --repetitions 2")


@pytest.mark.parametrize("seed", [0, 3])
async def test_bursts_of_random_keys_never_crash_the_app(opened, saved, seed):
    chance = random.Random(seed)
    async with opened() as user:
        await user.fill(n=6, d=5, searcher="random", budget="1k")
        await user.press("s")
        for place in PLACES[seed % 2 :: 2]:
            await burst(user, ["escape", *place.split()], lambda: 0.05)
            await burst(user, chance.choices(KEYS, k=12), lambda: chance.choice(PAUSES))
            await back_to_the_tabs(user)
            assert user.app.is_running, place
            assert user.app._exception is None, place


async def test_a_design_that_ends_under_the_palette_waits_for_it(opened):
    async with opened() as user:
        await user.press("d")
        await user.fill(n=11, time="0.3")
        dialog = user.app.screen
        await burst(user, ["enter", "ctrl+p"])
        await user.until(lambda: not dialog._busy)
        assert isinstance(user.app.screen, CommandPalette)
        await user.press("escape")
        assert not isinstance(user.app.screen, Dialog)
        assert user.app.pages.tab == "code"


async def test_an_export_that_ends_under_the_palette_waits_for_it(opened, saved, tmp_path):
    async with opened() as user:
        await user.press("2", "e")
        await burst(user, ["enter", "ctrl+p"])
        await user.until((tmp_path / "c.csv").exists)
        await back_to_the_tabs(user)
        assert user.app._exception is None


async def test_a_question_takes_its_first_answer_only(opened, saved, store):
    async with opened() as user:
        await user.press("2", "x")
        question = user.app.screen
        question.dismiss(False)
        question.dismiss(True)
        await user.settle()
        await burst(user, ["x", "enter", "n"])
        await back_to_the_tabs(user)
        assert user.app._exception is None
        assert store.names() == ["a", "b", "c"]
