"""`encode`, `decode` and `simulate`."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from patui.formats.writer import export_code
from tests.channel.test_nearest import affine, cyclic
from tests.cli.test_files import patui

DATA = bytes(range(256)) + b"\r\n\0\0"


@pytest.fixture(autouse=True)
def codes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export_code(affine(7), Path("code.csv"))
    export_code(cyclic(7), Path("=latin.csv"))


def sent_words(*options):
    stream = patui("encode", "code.csv", *options, input=DATA).stdout
    return [line.split(",") for line in stream.splitlines()]


def decode(words, *options):
    return patui("decode", "code.csv", *options, input="\n".join(map(",".join, words)))


@pytest.mark.parametrize("base", [0, 1])
def test_there_and_back_through_pipes(base):
    result = decode(sent_words("--base", base))
    assert result.stdout_bytes == DATA
    assert "nothing to correct" in result.stderr


@pytest.mark.parametrize("data", [b"", DATA])
def test_there_and_back_through_files_and_a_session(data):
    Path("message").write_bytes(data)
    patui("import", "code.csv", "--name", "modem")
    report = json.loads(patui("encode", "modem", "message", "-o", "sent", "--json").stdout)
    assert report["words"] == len(Path("sent").read_text().splitlines())
    assert patui("decode", "modem", "sent", "-o", "copy").exit_code == 0
    assert Path("copy").read_bytes() == data


def test_corrections_are_counted():
    words = sent_words()
    words[0][:2] = words[0][1::-1]
    words[5][:5] = "?????"
    report = json.loads(decode(words, "-o", "copy", "--json").stdout)
    assert (report["corrected_words"], report["errors"], report["erasures"]) == (2, 2, 5)
    assert Path("copy").read_bytes() == DATA


def test_a_tie_is_reported_by_line_and_nothing_is_written():
    words = sent_words()
    words[8][:6] = "??????"
    result = decode(words, "-o", "copy", "--json")
    assert (result.exit_code, json.loads(result.stdout)["ties"]) == (1, [9])
    assert "tie at line 9" in result.stderr
    assert not Path("copy").exists()


def test_a_word_that_became_another_is_caught():
    words = sent_words()
    words[40] = words[40][::-1]
    result = decode(words)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "checksum" in result.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        "encode - -",
        "encode code.csv --json",
        "encode code.csv none",
        "decode none",
        "decode code.csv",
        "simulate code.csv --levels 2",
        "simulate code.csv --noise hum",
        "simulate code.csv --json -o -",
    ],
)
def test_bad_usage_is_status_2(arguments):
    result = patui(*arguments.split(), input="")
    assert (result.exit_code, result.stdout) == (2, "")


def test_no_output_replaces_the_database():
    patui("import", "code.csv")
    result = patui("encode", "code.csv", "-o", "patui.db", "--force", input="x")
    assert "is the database" in result.stderr
    assert len(json.loads(patui("list", "--json").stdout)) == 1


def test_simulate_compares_codes():
    arguments = ["simulate", "code.csv", "=latin.csv", "--levels", "0,10%", "--trials", "3k"]
    assert "x =latin.csv: 7 words" in patui(*arguments, "-o", "rates.csv").stdout
    records = json.loads(patui(*arguments, "--json").stdout)
    rows = list(csv.DictReader(Path("rates.csv").read_text().splitlines()))
    assert [int(row["errors"]) for row in rows] == [record["errors"] for record in records]
    assert rows[-1]["code"] == "'=latin.csv"
    quiet, large, _, small = records
    assert quiet["errors"] == 0
    assert small["ci_high"] < large["ci_low"]


@pytest.mark.parametrize(
    ("suffix", "start"),
    [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF"), ("txt", b"code,")],
)
def test_simulate_writes_what_the_extension_says(tmp_path, suffix, start):
    patui("design", "6", "--size", "8", "--name", "_$x^$")
    patui("simulate", "_$x^$", "--trials", "50", "--levels", "0,0.3", "--out", f"rates.{suffix}")
    assert (tmp_path / f"rates.{suffix}").read_bytes().startswith(start)


def test_simulate_sweeps_a_link_beside_plain_fsk():
    line = [
        "simulate",
        "code.csv",
        "uncoded:8",
        "--ebn0",
        "0:30:30",
        "--errors",
        20,
        "--trials",
        500,
    ]
    noisy, quiet, plain, _ = json.loads(patui(*line, "--json").stdout)
    keys = ("ebn0_db", "level", "receiver", "errors", "bit_error_rate")
    assert [noisy[key] for key in keys] == [0, None, "clipped", 20, None]
    assert (quiet["ebn0_db"], quiet["errors"], quiet["trials"]) == (30, 0, 500)
    assert plain["bit_ci_low"] < plain["bit_error_rate"] < plain["word_error_rate"]
    last = patui(*line).stdout.splitlines()[-1].split()
    assert last == ["30", "uncoded:8", "<", "7.6e-3", "<", "7.6e-3", "0", "500", "0"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("simulate code.csv --ebn0 4 --levels 0.1", "--levels"),
        ("simulate code.csv --ebn0 4 --noise impulse", "--noise"),
        ("simulate code.csv --receiver energy", "--ebn0"),
        ("simulate uncoded:8", "--ebn0"),
        ("simulate uncoded:1 --ebn0 4", "at least 2"),
        ("export code.csv --decoder", "--format c"),
        ("design 5 --size 4 --decoder --out a.csv", "--format c"),
        ("decode code.csv code.csv --receiver energy", ".npy"),
    ],
)
def test_options_that_do_not_go_together(line, cause):
    result = patui(*line.split())
    assert result.exit_code == 2
    assert cause in result.stderr


def test_an_array_of_three_dimensions_is_energies_unless_it_is_a_stack_of_words():
    words = np.array(sent_words(), int)
    tones = np.eye(7)[words]
    for array in (tones * 3e-9 + 1e-10, tones.astype(np.uint8), tones > 0, words[None]):
        np.save("heard.npy", array)
        assert patui("decode", "code.csv", "heard.npy").stdout_bytes == DATA
    np.save("heard.npy", tones[:, :, :6])
    assert "(words, 7, 7)" in patui("decode", "code.csv", "heard.npy").stderr
