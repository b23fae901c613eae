"""Remake the pictures of the app in assets/ from real searches: `python -m tools.screenshots`."""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from patui.tui.app import PatuiApp

ASSETS = Path(__file__).parent.parent / "assets"
SIZE, TUTORIAL_SIZE = (136, 37), (100, 30)


def busy(app):
    return any(not worker.is_finished for worker in app.workers)


def screenshot(app):
    """As SVG, without the web fonts that it would fetch."""
    picture = app.export_screenshot(title="patui", simplify=True)
    return re.sub(r"@font-face\s*\{.*?\}", "", picture, flags=re.DOTALL)


async def settle(pilot):
    await pilot.pause()
    while busy(pilot.app):
        await pilot.pause(0.1)
    await pilot.pause(0.3)


async def search(pilot, **settings):
    for name, value in settings.items():
        pilot.app.search.form.field(name).put(value)
    await pilot.press("s")
    await settle(pilot)


async def save(pilot, name, *keys):
    for key in keys:
        await pilot.press(key)
        await settle(pilot)
    (ASSETS / f"{name}.svg").write_text(screenshot(pilot.app), encoding="utf-8")


async def tutorial(db):
    """Press the keys that docs/tutorial.md names."""
    async with PatuiApp(db).run_test(size=TUTORIAL_SIZE) as pilot:
        pilot.app.search.form.field("seed").put(1)
        await save(pilot, "tutorial-build", "s")
        to_fitness = ["tab"] * 5
        fit1, plain = ["left", "left", "s"], ["right", "right", "down", "left", "s"]
        await save(pilot, "tutorial-compare", *to_fitness, *fit1, *to_fitness, *plain)
    async with PatuiApp(db).run_test(size=TUTORIAL_SIZE) as pilot:
        await settle(pilot)
        await save(pilot, "tutorial-runs", "r")
        await save(pilot, "tutorial-export", "r", "enter", "e")


async def main(folder):
    os.environ["XDG_CONFIG_HOME"] = folder
    await tutorial(Path(folder, "tutorial.db"))
    async with PatuiApp(Path(folder, "patui.db")).run_test(size=SIZE) as pilot:
        await search(pilot, n=8, d=5, searcher="orbit", budget="2M", seed=1)
        await save(pilot, "app-orbit")
        await save(pilot, "app-bounds", "4")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        asyncio.run(main(scratch))
