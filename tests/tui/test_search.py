import itertools
import re

import numpy as np
import pytest

import patui
import patui.search.runner
from patui.actions.codes import NamedCode
from patui.actions.compiling import precompiler
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.search.progress import Status
from patui.search.registry import OPTIONS, SEARCHERS
from patui.search.settings import Settings
from patui.tui import preferences
from tests.commands import patui as command
from tests.oracles import is_code


async def test_search_quit_come_back_resume_and_export(opened, store, tmp_path):
    async with opened() as user:
        await user.press("tab", "7", "down", "5", "down")
        await user.press("down", "down", "right", "down", "down")
        await user.press(*"1T")
        await user.pilot.press("s")
        await user.until(lambda: "published 77" in user.screen)
        assert "Progress · running" in user.screen
        assert "candidates by their number of conflicts" in user.screen
        await user.press("p")
        assert "p Go on" in user.footer
        await user.press("q")
    (left,) = store.sessions()
    assert (left.status, left.settings.options["fitness"]) == (Status.PAUSED, "fit4")

    async with opened() as user:
        await user.press("2")
        await user.pilot.press("r")
        await user.until(lambda: user.app.search.view and user.app.search.view.progress.history)
        await user.until(lambda: user.app.search.view.progress.evaluations > left.evaluations)
        await user.press("p", "e", "enter")
        assert user.app.search.form.text("fitness") == "fit4"
    words = np.loadtxt(tmp_path / "ea-7-5.csv", delimiter=",", dtype=int)
    assert is_code(words, 7, 5)
    assert len(words) == store.get("ea-7-5").size >= left.size


async def test_added_budget_gives_the_code_of_an_unbroken_run(opened, store, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with opened(size=(140, 40)) as user:
        await user.fill(searcher="ea", budget="30k", seed=5)
        await user.press("s")
        assert "after 30k evaluations" in user.screen
        assert any("⠁" <= character <= "⣿" for character in user.screen)
        await user.press("2", "r")  # resuming a finished search asks for more budget
        await user.press(*"20k", "enter")
        assert "after 50k evaluations" in user.screen
        user.app.clear_notifications()
        await user.pilot.pause(0.1)
        assert user.screen.splitlines()[-2].count("╯") == 3  # no panel runs off the screen
        await user.pilot.resize_terminal(80, 24)
        await user.settle()
        assert "after 50k evaluations" in user.screen
        assert "Distance d" in user.screen
    unbroken = patui.search.runner.Run(Settings.create(7, 5, searcher="ea", budget="50k", seed=5))
    unbroken.run()
    assert store.code("ea-7-5") == unbroken.code()


async def test_more_budget_keeps_the_earlier_code_and_names_it(opened, store):
    command("run 7 5 --searcher random --seed 1 --budget 20 --name mine")
    earlier = store.code("mine")
    async with opened() as user:
        await user.press("2", "r", *"2k", "enter")
        assert sum("kept as session 'mine-earlier'" in toast for toast in user.toasts) == 1
    assert store.code("mine-earlier") == earlier != store.code("mine")


async def test_one_key_gives_a_first_code(opened, store):
    async with opened() as user:
        await user.press("s")
        sizes = [point.best for point in user.app.search.view.progress.history]
        assert sizes[0] == 1 and len(set(sizes)) > 10  # it is seen to grow
        await user.press("3")
        assert "minimum 5 ✓ verified" in user.screen
    assert store.get("ea-7-5").origin.startswith("ea search, fit3, reset policy")
    assert store.get("ea-7-5").evaluations == 10**8  # long enough to watch
    assert is_code(store.code("ea-7-5"), 7, 5)


async def test_the_form_answers_bad_input_and_starts_nothing(opened, store):
    async with opened() as user:
        await user.press("tab", "down", "9")
        assert "d cannot exceed n" in user.hint
        await user.press("s", "backspace", "6")
        assert "Bounds for (7,6)" in user.screen
        await user.press(*["down"] * 5, *"abc")
        assert "budget must be a whole number" in user.hint
        await user.press("s")
        assert len(user.toasts) == 2
    assert store.sessions() == []


async def test_number_fields_take_units_and_pass_on_footer_keys(opened):
    async with opened() as user:
        form = user.app.search.form
        await user.press("tab", *["down"] * 6, "1")
        assert "e Export" not in user.footer
        assert "s Start" in user.footer
        await user.press(*"e7")
        assert "e Export" in user.footer
        await user.press("e", "down", *"5m", "m")
        assert (form.settings().budget, form.settings().time) == (10**7, 300)
        assert [toast.split(".")[0] for toast in user.toasts] == [
            "There is no code yet",
            "There is no search yet",
        ]


async def test_the_form_offers_what_each_searcher_declares(opened):
    async with opened() as user:
        form = user.app.search.form
        for name, searcher in SEARCHERS.items():
            await user.fill(searcher=name, target=10)
            offered = {option for option in OPTIONS if form.field(option).display}
            assert offered == {option.name for option in searcher.options}
            assert form.settings().searcher == name


async def test_a_search_builds_on_a_session_or_a_file(opened, store, tmp_path):
    shifts = [np.roll(range(7), shift).tolist() for shift in range(7)]
    store.add_code(Code(shifts), 5, "[/x]")
    np.savetxt(tmp_path / "shifts.txt", shifts, "%d", footer="See the appendix", comments="")
    async with opened() as user:
        await user.fill(searcher="ea", policy="plain", budget="5k")
        await user.press("2", "r")
        await user.fill(name="[b]first")
        await user.press("s")
        assert "[b]first ·" in user.screen
        for start in ("shifts.txt", "[/nothing]"):
            await user.fill(start=start)
            await user.press("s")
            assert start != "shifts.txt" or "Skipped line 8" in " ".join(user.toasts)
        assert user.toasts[-1] == "There is no file and no session named '[/nothing]'."
    for name in ("[b]first", "ea-7-5"):
        words = store.code(name).words.tolist()
        assert len(words) > 7
        assert all(shift in words for shift in shifts)


async def test_the_form_keeps_a_start_or_takes_a_group(opened, store):
    start = patui.build(7, 5, searcher="random", target=35, seed=1).code
    store.add_code(start, 5, "mine")
    async with opened() as user:
        await user.press("2", "r")
        await user.fill(searcher="tabu", keep=True, name="kept")
        await user.press("s")
        assert "largest extension" in user.screen
        await user.fill(searcher="orbit", keep=False, start="", budget=1, name="cyclic")
        await user.fill(group="(1,2,3,4,5,6,7)")
        await user.press("s")
    assert store.code("kept").head(35) == start
    assert store.code("cyclic").symmetry.describe() == ["symbols (0 1 2 3 4 5 6)"]


async def test_auto_says_that_its_code_is_ready_while_it_searches_on(opened):
    async with opened() as user:
        await user.fill(n=9, d=6, searcher="auto")
        await user.fill(workers=1)  # 1,512 words, which no search has beaten
        await user.pilot.press("s")
        await user.until(lambda: "This code is ready" in user.screen)
        await user.press("p")
        assert "This code is ready" not in user.screen


async def test_a_code_of_any_size_is_skipped_search_and_charted(opened):
    async with opened() as user:
        await user.fill(n=200, d=2, searcher="auto")
        await user.press("s")
        assert "7.89e374" in user.screen


async def test_a_target_takes_a_part_of_a_large_code(opened):
    async with opened() as user:
        await user.fill(n=40, d=5, searcher="auto")
        await user.fill(target=100)
        await user.press("s")
        assert "Progress · target reached" in user.screen
        assert user.toasts == []


async def test_your_best_of_an_equidistant_search_leaves_other_codes_out(opened, store):
    store.add_code(Code(list(itertools.permutations(range(4)))), 2, "all")
    async with opened(size=(140, 40)) as user:
        assert "your" not in user.screen
        await user.fill(n=4, d=2)
        assert re.search(r"24  your best", user.screen)
        await user.fill(equidistant=True, searcher="random", target=2)
        assert "your" not in user.screen
        await user.press("s")
        assert re.search(r" 2  your best", user.screen)
    assert store.best_sizes() == {Instance(4, 2): 24, Instance(4, 2, equidistant=True): 2}


async def test_the_form_remembers_its_last_valid_choices(opened):
    async with opened() as user:
        await user.fill(n=9, d=11, metric="kendall", policy="plain", budget="5k", seed=3)
        await user.press("t")
        await user.fill(n=1)
    async with opened() as user:
        settings = user.app.search.form.settings()
        assert settings.instance == Instance.parse(9, 11, metric="kendall")
        assert (settings.searcher, settings.options["policy"]) == ("ea", "plain")
        assert (settings.budget, user.app.search.form.text("seed")) == (5000, "")
        assert user.app.theme == "patui-light"
        assert "Kendall (9,11) bounds" in user.screen


@pytest.mark.parametrize(
    "change",
    [{"searcher": "later"}, {"metric": "cayley"}, {"d": "99"}, {"budget": "[b]"}, {"n": None}],
)
async def test_choices_that_are_not_valid_are_forgotten(opened, change):
    form = {"n": "9", "d": "6", "metric": "hamming", "searcher": "tabu", "budget": "", "time": ""}
    preferences.save(form=form | change)
    async with opened() as user:
        settings = user.app.search.form.settings()
        assert (settings.n, settings.searcher) == (7, "ea")


@pytest.mark.parametrize("keys", ["b", "3b"])
async def test_one_key_takes_the_larger_code_that_patui_has(opened, store, keys):
    async with opened() as user:
        await user.fill(budget="20k")
        await user.press("s")
        assert "patui has 78 words ready" in user.screen
        await user.press(*keys)
        assert "78 words, without a search" in user.screen
        assert "b takes" not in user.screen
        assert "b Best code" not in user.footer
        assert user.app.search.form.text("searcher") == "ea"
    assert store.get("ea-7-5").size < store.code("auto-7-5").size == 78


async def test_a_quick_second_press_takes_the_code_only_once(opened, store):
    async with opened() as user:
        await user.fill(budget="20k")
        await user.press("s")
        user.app.search.action_take()
        user.app.search.action_take()
        await user.settle()
    assert "auto-7-5" in store
    assert "auto-7-5-2" not in store


async def test_a_long_size_does_not_break_the_name_of_its_bound(opened):
    async with opened() as user:
        await user.fill(n=256, d=100)
        assert "3.17e278  G-V bound" in user.screen


async def test_the_offer_of_a_larger_code_goes_with_its_session(opened, store):
    command("run 7 5 --searcher random --budget 200")
    async with opened() as user:
        await user.press("3")
        assert "b takes patui's 78 words" in user.screen
        pane = user.app.pages.pane
        pane._show(NamedCode("other", Code([[0, 1], [1, 0]])))  # as it is while being verified
        await user.settle()
        assert "b takes" not in user.screen


async def test_the_bounds_are_one_ladder_with_sources_on_request(opened):
    command("run 7 5 --searcher random --target 20")
    async with opened() as user:
        rungs = re.findall(r"^│ +(\d+)  (\S+(?: \w+)?)", user.screen, re.MULTILINE)
        assert rungs == [
            ("229", "sphere packing"),
            ("126", "upper bound"),
            ("78", "ready in"),
            ("77", "published"),
            ("13", "Gilbert-Varshamov"),
        ]
        assert "your best 20" in user.screen
        assert "Mariot" not in user.screen
        await user.press("i")
        assert re.search(r"77  published +Mariot", user.screen)


async def test_the_code_is_shown_and_exported_while_the_searcher_compiles(
    opened, tmp_path, monkeypatch
):
    monkeypatch.setattr(precompiler, "is_preparing", lambda searcher: True)
    async with opened() as user:
        await user.fill(searcher="auto")
        await user.pilot.press("s")
        await user.until(lambda: "This code is ready" in user.screen)
        await user.pilot.press("e")
        await user.until(lambda: "Export auto-7-5" in user.screen)
        await user.pilot.press("enter")
        await user.until((tmp_path / "auto-7-5.csv").exists)
        assert user.app.search.view.waiting
        assert user.app.search.view.progress.settings.time == 60
    assert len(np.loadtxt(tmp_path / "auto-7-5.csv", delimiter=",")) == 78


async def test_a_file_comes_before_a_session_of_the_same_name(opened, store, tmp_path):
    store.add_code(Code([[0, 1, 2, 3], [1, 0, 3, 2]]), 4, "mine")
    (tmp_path / "mine").write_text("3 1 2 0\n2 0 3 1\n")
    async with opened() as user:
        await user.fill(n=4, d=4, searcher="random", target=2, start="mine", name="app")
        await user.press("s")
    command("run 4 4 --searcher random --target 2 --from mine --name command")
    for name in ("app", "command"):
        assert store.code(name).words.tolist() == [[3, 1, 2, 0], [2, 0, 3, 1]]


async def test_a_report_that_arrives_as_the_app_closes_is_ignored(opened):
    async with opened() as user:
        app = user.app
    assert not app.is_running
    app.on_search_pane_advanced(app.search.Advanced(None, False))  # must not raise


async def test_enter_starts_nothing_while_a_resumed_session_loads(opened, store, monkeypatch):
    command("run 7 5 --searcher ea --budget 2k --name mine")
    loading = [True]
    monkeypatch.setattr(precompiler, "is_preparing", lambda searcher: loading[0])
    async with opened() as user:
        await user.press("2")
        await user.pilot.press("r", "enter")
        loading[0] = False
        await user.settle()
        assert "Add budget to mine" in user.screen
    assert store.names() == ["mine"]


async def test_opening_more_brings_its_fields_into_view(opened):
    async with opened() as user:
        await user.pilot.click("#more")
        await user.settle()
        await user.until(lambda: "Target" in user.screen)
        assert "Length n" not in user.screen
