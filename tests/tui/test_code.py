import csv
import itertools
import re
from pathlib import Path

import numpy as np
import pytest

import patui
from patui.codes.code import Code
from patui.formats.reader import read_code
from patui.formats.writer import FORMATS
from tests.oracles import is_code, min_distance

AFFINE = [[(a * x + b) % 5 for x in range(5)] for a in range(1, 5) for b in range(5)]


@pytest.fixture
def affine(store):
    store.add_code(Code(AFFINE), 4, "[/x]")


async def test_export_in_every_format_with_options(opened, affine, tmp_path):
    async with opened() as user:
        await user.press("3", "e")
        for name, format in FORMATS.items():
            await user.fill(format=name)
            assert user.app.screen.form.text("file") == "x" + format.extensions[0]
        await user.fill(file="out.txt")
        await user.fill(base=1, size=6, inverse=True)
        await user.press("enter")
    assert np.loadtxt(tmp_path / "out.txt").tolist() == (np.argsort(AFFINE[:6]) + 1).tolist()


async def test_export_asks_before_replacing_and_explains_a_bad_path(opened, affine, tmp_path):
    (target := tmp_path / "x.csv").write_text("precious")
    async with opened() as user:
        await user.press("3", "e", "enter", "n")
        assert target.read_text() == "precious"
        for path, answer in (("no/where.csv", "folder does not exist"), ("patui.db", "database")):
            await user.fill(file=path)
            await user.press("enter")
            assert answer in user.hint
        await user.fill(file="x.csv")
        await user.press("enter", "y")
    assert read_code(target).code == Code(AFFINE)


async def test_open_verify_and_import_files(opened, store, tmp_path):
    (tmp_path / "bad.txt").write_text("0 1 2\n0 1 1\n")
    (tmp_path / "twice.txt").write_text("# words\n0 1 2\n1 2 0\n0 1 2\n")
    (tmp_path / "squares.txt").write_text("0 1 2\n1 2 0\n2 0 1\n\n0 1 2\n2 0 1\n1 2 0\n")
    async with opened(size=(140, 40)) as user:
        await user.press("o")
        await user.fill(file="bad.txt")
        await user.press("enter")
        assert "ine 2" in user.hint
        await user.fill(file="twice.txt")
        await user.press("enter")
        assert "lines 2 and 4 are the same" in user.screen
        await user.press("i", "enter")
        assert "Line 4 repeats line 2" in user.hint
        assert "Distinct leaves out the repeats" in user.hint
        await user.press("escape")
        await user.press("o")
        await user.fill(file="squares.txt", mols=True)
        await user.press("enter", "i", "enter")
        assert "i Import" not in user.footer
    assert store.names() == ["squares"]
    assert len(store.code("squares")) == 6
    assert is_code(store.code("squares"), 3, 2)


async def test_design_saves_and_shows_a_code_of_the_size_asked(opened, store):
    async with opened(size=(140, 40)) as user:
        await user.press("d")
        await user.fill(n=9, size=30, name="tiles")
        await user.press("enter")
        assert "30 words of length 9" in user.screen
        assert "minimum 8 ✓ verified" in user.screen
    assert min_distance(store.code("tiles")) == 8


async def test_escape_ends_a_designs_search_and_keeps_the_best(opened, store):
    async with opened() as user:
        await user.press("d")
        await user.fill(n=18, size=64, metric="kendall", time="1h", name="flash")
        await user.pilot.press("enter")
        await user.until(lambda: "trying" in user.screen)
        await user.press("escape")
        assert "64 words of length 18" in user.screen
    assert store.code("flash").origin.startswith("repair search")


async def test_a_message_survives_damage_up_to_the_guarantee(opened, affine):
    async with opened() as user:
        await user.press("3", "c")
        await user.fill(message="[/x] hi", errors=1, erasures=1)
        assert "✓ Decoded: [/x] hi" in user.screen
        await user.fill(errors=3)
        assert "Decoded" not in user.screen


async def test_a_file_is_encoded_and_decoded(opened, affine, tmp_path):
    (tmp_path / "data").write_bytes(bytes(range(200)))
    async with opened() as user:
        await user.press("3")
        for direction, source, out in (("encode", "data", "sent"), ("decode", "sent", "back")):
            await user.press("f")
            await user.fill(direction=direction, source=source, out=out)
            await user.press("down", "enter")
    assert all(word in AFFINE for word in np.loadtxt(tmp_path / "sent", delimiter=",").tolist())
    assert (tmp_path / "back").read_bytes() == bytes(range(200))


async def test_simulation_shows_that_distance_pays(opened, affine, store):
    store.add_code(Code(list(itertools.permutations(range(5)))), 2, "dense")
    async with opened() as user:
        await user.press("2", "down", "enter", "s")
        await user.fill(other="dense", trials="1k")
        await user.press("down", "down", "enter")
        this, other = user.app.screen.comparison.curves
        assert sum(rate.errors for rate in this.rates) < sum(rate.errors for rate in other.rates)
        await user.pilot.click("#view")
        await user.until(lambda: "95% CI" in user.screen)


async def test_a_link_is_simulated_and_its_rates_are_saved(opened, affine):
    async with opened() as user:
        await user.press("3", "s")
        await user.fill(sweep="Eb/N0")
        await user.fill(ebn0="4,20", interference="hum=1")
        assert "impulse=0.05" in user.hint
        await user.fill(
            interference="impulse=0.01", receiver="clipped", other="uncoded:4, uncoded:8"
        )
        await user.press("down", "enter")
        assert "uncoded:8" in user.screen and "↓" in user.screen
        await user.pilot.click("#save")
        await user.fill(file="rates.csv")
        await user.press("enter")
    rows = list(csv.DictReader(Path("rates.csv").read_text().splitlines()))
    rates = patui.simulate(
        "uncoded:8", ebn0=[4, 20], interference="impulse=0.01", receiver="clipped"
    )
    assert [int(row["errors"]) for row in rows[-2:]] == [rate.errors for rate in rates]


async def test_energies_are_decoded_and_a_decoder_is_exported(opened, store):
    code = patui.design(5, 16).code
    store.add_code(code, 4, "modem")
    np.save("heard.npy", np.eye(5)[patui.encode(code, b"hello")] * 0.5 + 0.1)
    async with opened() as user:
        await user.press("3", "f")
        await user.fill(direction="decode")
        await user.fill(source="heard.npy", out="back.txt", receiver="threshold", signal="0.5")
        await user.press("down", "enter")
        assert Path("back.txt").read_bytes() == b"hello"
        await user.press("e")
        assert "Decoder" not in user.screen
        await user.fill(file="modem.h")
        await user.fill(decoder=True)
        await user.press("enter")
        assert "modem_demodulate" in Path("modem.h").read_text()


async def test_a_large_code_is_shown_to_its_last_word_with_all_its_pairs_counted(opened, store):
    words = list(itertools.permutations(range(8)))
    store.add_code(Code(words), 2, "all")
    async with opened() as user:
        await user.press("3", "end")
        assert "40,319 7 6 5 4 3 2 1 0" in " ".join(user.screen.split())
        assert "all 812,831,040 pairs" in user.screen  # its group spares a sample
        assert "›" not in user.screen


async def test_long_words_are_cut_between_symbols(opened, store):
    store.add_code(Code([np.roll(range(256), -shift) for shift in (100, 150)]), 256, "long")
    async with opened() as user:
        await user.press("3", "c", "escape", "c")  # the second time, the words beat the layout
        await user.until(lambda: "✓ word" in user.screen)
        assert "100 101 102 103 104 105 …" in user.screen
        assert not re.search(r"\d…", user.screen)


async def test_the_table_scrolls_through_more_words_than_64_bits_count(opened, store):
    code = patui.build(22, 2).code
    store.add_code(code, 2, "all")
    async with opened((140, 40)) as user:
        await user.press("3", "end", "up")
        assert "minimum 2 ✓ verified" in user.screen
        assert "›" in user.screen  # the words go on past the panel
        assert re.search("…77,607,679,998 +" + " +".join(map(str, code[-2][:12])), user.screen)
        await user.press("g")
        await user.fill(word=2**64 + 1)
        await user.press("enter", "down")
        assert re.search(
            "…73,709,551,618 +" + " +".join(map(str, code[2**64 + 2][:12])), user.screen
        )
        await user.press("s")
        assert "too large to try against noise" in user.toasts[-1]


async def test_several_sizes_are_compared_and_one_is_picked(opened, store):
    async with opened() as user:
        await user.press("d")
        await user.fill(n=9, size="8, 16", derangements=True)
        await user.pilot.press("enter")
        await user.until(lambda: "Errors corrected" in user.screen)
        await user.pilot.press("down")
        await user.press("enter")
        assert user.app.pages.pane.named.code.size == 16
    assert all((store.code(name).words != range(9)).all() for name in store.names())
    assert len(store.names()) == 2
