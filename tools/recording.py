"""Record the README's animation from a real run of the app: `python -m tools.recording`.

The result is one SVG. To keep it small, each shape and piece of text is in it once for each
stretch of frames in which it stays on the screen. It plays in real time, so use an idle machine.
"""

import argparse
import asyncio
import os
import re
import tempfile
import time
from collections import defaultdict
from itertools import accumulate, groupby
from pathlib import Path
from typing import NamedTuple

from patui.tui import preferences
from patui.tui.app import PatuiApp
from tools.screenshots import ASSETS, busy, screenshot, search, settle

SIZE = (100, 30)
INTERVAL = 0.15  # seconds between the frames of a running search


class Frame(NamedTuple):
    svg: str
    seconds: float


async def film_search(pilot, **settings) -> list[Frame]:
    """The filled form, the search as it runs, and its result."""
    for name, value in settings.items():
        pilot.app.search.form.field(name).put(value)
    await settle(pilot)
    frames = [Frame(screenshot(pilot.app), 1.2)]
    pilot.app.simulate_key("s")  # the pilot would wait for the processor to be idle
    while len(frames) == 1 or busy(pilot.app):
        began = time.monotonic()
        await asyncio.sleep(INTERVAL)
        frames.append(Frame(screenshot(pilot.app), time.monotonic() - began))
    await settle(pilot)
    return [*frames, Frame(screenshot(pilot.app), 2.5)]


async def film(folder: str) -> tuple[list[Frame], int]:
    """The frames, and the number of the one to show where nothing moves."""
    os.environ["XDG_CONFIG_HOME"] = folder
    async with PatuiApp(Path(folder, "warm-up.db")).run_test(size=SIZE) as pilot:
        for searcher in ("ea", "orbit"):  # so that no compiling is filmed
            await search(pilot, n=7, d=5, searcher=searcher, budget="100k")
    preferences.location().unlink()  # so that the film begins as a first launch does
    async with PatuiApp(Path(folder, "patui.db")).run_test(size=SIZE) as pilot:
        await pilot.press("l")
        frames = await film_search(pilot, n=8, d=5, budget="30M", seed=1)
        frames += await film_search(pilot, fitness="fit1")
        still = len(frames) - 1
        frames += await film_search(pilot, searcher="orbit", budget="500k")
        for tab in "34":
            await pilot.press(tab)
            await settle(pilot)
            frames.append(Frame(screenshot(pilot.app), 2.5))
    return frames, still


def elements(svg: str) -> set[str]:
    """The backgrounds and the text. Class names differ between frames, so styles go inline."""
    styles = dict(re.findall(r"\.(terminal-\d+-r\d+) \{ (.*?) \}", svg))
    body = re.sub(r' (clip-path|shape-rendering)="[^"]*"', "", svg[svg.rindex("<g transform") :])
    body = re.sub(r'class="(terminal-\d+-r\d+)"', lambda name: f'style="{styles[name[1]]}"', body)
    texts = re.findall(r"<text [^>]*>(?!(?:&#160;|\s)*<)[^<]*</text>", body)
    return {*re.findall(r"<rect [^>]*/>", body), *texts}


def animation(frames: list[Frame], still: int) -> str:
    """A viewer that plays no animation shows frame `still`."""
    shown = [elements(frame.svg) for frame in frames]
    times = [0, *accumulate(frame.seconds for frame in frames)]
    groups = defaultdict(list)
    for element in sorted(set().union(*shown)):
        for visible, stretch in groupby(range(len(frames)), lambda i, e=element: e in shown[i]):
            if visible:
                first, *rest = stretch
                groups[element.startswith("<text"), first, first + len(rest) + 1].append(element)
    layers = [
        f'<g visibility="{"visible" if start <= still < end else "hidden"}">'
        f'<animate attributeName="visibility" values="hidden;visible;hidden" calcMode="discrete" '
        f'keyTimes="0;{times[start] / times[-1]:.4f};{times[end] / times[-1]:.4f}" '
        f'dur="{times[-1]:.2f}s" repeatCount="indefinite"/>{"".join(members)}</g>'
        for (_, start, end), members in sorted(groups.items())  # text lies above every background
    ]
    width, height = SIZE[0] * 12.2, SIZE[1] * 24.4  # Rich's grid
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 1.5 {width:g} {height:g}" '
            'font-family="Fira Code, monospace" font-size="20" shape-rendering="crispEdges">',
            *layers,
            "</svg>\n",
        ]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--frames", type=Path, help="a folder for each frame as a still picture")
    folder = parser.parse_args().frames
    with tempfile.TemporaryDirectory() as scratch:
        frames, still = asyncio.run(film(scratch))
    (ASSETS / "app.svg").write_text(animation(frames, still), encoding="utf-8")
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        for number, frame in enumerate(frames):
            (folder / f"{number:02}.svg").write_text(frame.svg, encoding="utf-8")
