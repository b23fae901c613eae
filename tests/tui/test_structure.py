"""The Code tab's group and equivalence, and the compact export."""

import asyncio
import sys
import threading

import pytest

import patui
from patui.pulse import pulse
from patui.tui.code.structure import within
from patui.tui.widgets.facts import Facts

pytest.importorskip("igraph")
AFFINE = [[(a * x + b) % 5 for x in range(5)] for a in range(1, 5) for b in range(5)]


def facts(node):
    return dict(node.query_one(Facts).facts)


async def test_the_group_a_comparison_and_a_compact_export(opened, store, tmp_path):
    store.add_code(patui.Code(AFFINE[:7]), 4, "part")
    store.add_code(patui.Code(AFFINE), 4, "[/x]")
    patui.save([[word[p] for p in (1, 0, 2, 3, 4)] for word in AFFINE], "other.txt")
    async with opened() as user:
        await user.press("3")
        shown = facts(user.app.screen.query_one("#code-facts"))
        assert (shown["group"], shown["orbits"]) == ("order 800", "1 of size 20")
        assert shown["ready code"].startswith("equivalent")
        await user.press("v")
        for other, answer, shared in (("other.txt", "yes", "0"), ("part", "no", "7")):
            await user.fill(other=other)
            await user.press("enter")
            assert facts(user.app.screen)["Equivalent"].startswith(answer)
            assert facts(user.app.screen)["Shared words"] == shared
        await user.fill(other="other.txt", time="0.000001")
        await user.press("enter")
        assert facts(user.app.screen)["Equivalent"] == "not known"
        await user.press("escape", "e")
        await user.fill(file="x.g", compact=True)
        await user.press("enter")
    assert patui.load(tmp_path / "x.g").symmetry.order == 800


async def test_without_igraph_the_tab_says_what_to_install(opened, store, monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    store.add_code(patui.Code(AFFINE[:7]), 4, "part")
    async with opened() as user:
        await user.press("3")
        shown = facts(user.app.screen.query_one("#code-facts"))
    assert (shown["group"], shown["maximal"][:2]) == ("not known", "no")
    assert "[symmetry]" in shown["why not"]


async def test_work_that_nobody_waits_for_is_stopped():
    ended = threading.Event()

    def endless():
        try:
            while not ended.wait(0.01):
                pulse()
        finally:
            ended.set()

    with pytest.raises(TimeoutError):
        await asyncio.wait_for(within(None, endless), 0.05)
    assert await asyncio.to_thread(ended.wait, 30)
