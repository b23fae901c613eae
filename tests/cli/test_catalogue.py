import json
import re

from click.testing import CliRunner

from patui.cli.main import cli
from patui.known import catalogue
from tests.oracles import is_code


def patui(line, *more):
    return CliRunner().invoke(cli, [*line.split(), *map(str, more)])


def test_a_find_is_added_once_with_its_command(tmp_path):
    folder = tmp_path / "entries"
    patui("run 6 5 --searcher random --seed 1 --target 12 --name find")
    assert "Added 12 words at (6,5)" in patui("catalogue add find --folder", folder).stdout
    (listed,) = json.loads(patui("catalogue list --json --folder", folder).stdout)
    spent = json.loads(patui("show find --json").stdout)["evaluations"]
    assert (
        listed["command"]
        == f"patui run 6 5 --searcher random --budget {spent + 1} --target 12 --seed 1"
    )
    assert listed["command"] in patui("catalogue list --commands --folder", folder).stdout
    row = patui("catalogue list --folder", folder).stdout.splitlines()[1]
    assert row.split() == ["6", "5", "12", "1", "12", "18"]
    assert is_code(catalogue.entries(folder)[0].words(12), 6, 5)
    again = patui("catalogue add find --folder", folder)
    assert (again.exit_code, "Not added" in again.stderr) == (1, True)


def test_what_is_no_find_is_refused(tmp_path):
    folder = tmp_path / "entries"
    patui("run 8 6 --searcher random --seed 1 --target 5 --name small")
    patui("design 8 --size 5 --name designed")
    for name, message in [
        ("small", "no more than the 336"),
        ("designed", "not from a search"),
        ("absent", "absent"),
    ]:
        result = patui("catalogue add", name, "--folder", folder)
        assert result.exit_code in (1, 2)
        assert message in result.stderr
    assert patui("catalogue list --folder", folder).exit_code == 2


def test_the_packaged_catalogue_is_listed():
    listed = json.loads(patui("catalogue list --json").stdout)
    assert [entry["size"] for entry in listed] == [entry.size for entry in catalogue.entries()]
    assert all(len(line) <= 80 for line in patui("catalogue list").stdout.splitlines())


def test_a_code_that_was_only_handed_to_a_searcher_is_refused(tmp_path):
    patui("run 6 5 --name handed --out", tmp_path / "theirs.csv")
    patui("import --name imported", tmp_path / "theirs.csv")
    patui("resume imported --target 18")
    patui("export handed --size 7 --out", tmp_path / "part.csv")
    patui("run 6 5 --searcher tabu --target 12 --name grown --from", tmp_path / "part.csv")
    for name, why in [("imported", "not from a"), ("handed", "no word"), ("grown", "no command")]:
        assert why in patui("catalogue add", name, "--folder", tmp_path).stderr
    assert catalogue.entries(tmp_path) == ()


def test_a_find_in_two_steps_is_recorded_with_both(tmp_path):
    patui("run 6 5 --searcher random --seed 1 --target 10 --name first")
    patui("run 6 5 --searcher tabu --seed 1 --target 16 --from first --name second")
    patui("catalogue add second --folder", tmp_path)
    (entry,), found = catalogue.entries(tmp_path), patui("export second").stdout
    patui("delete first second")
    for command in entry.command.split(" && "):
        again = patui(command.removeprefix("patui "), "--out", "-").stdout
    assert (again, entry.revision) == (found, 1)


def test_each_command_names_the_version_that_repeats_it():
    versions = {
        (entry["metric"], entry["n"], entry["d"], entry["equidistant"]): entry["repeats_with"]
        for entry in json.loads(patui("catalogue list --json").stdout)
    }
    assert versions["hamming", 7, 5, False] == "1.0"
    assert versions["chebyshev", 12, 6, False] == "1.1"
    assert re.search(r"7 +5 +1\.0 +patui run 7 5", patui("catalogue list --commands").stdout)
