"""Remake the pictures of the app in assets/ from real searches: `python -m tools.screenshots`."""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from patui.tui.app import PatuiApp

ASSETS = Path(__file__).parent.parent / "assets"
SIZE = (136, 37)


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
    (ASSETS / f"app-{name}.svg").write_text(screenshot(pilot.app), encoding="utf-8")


async def main(folder):
    os.environ["XDG_CONFIG_HOME"] = folder
    async with PatuiApp(Path(folder, "patui.db")).run_test(size=SIZE) as pilot:
        await search(pilot, n=8, d=5, searcher="orbit", budget="2M", seed=1)
        await save(pilot, "orbit")
        await save(pilot, "bounds", "4")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        asyncio.run(main(scratch))
