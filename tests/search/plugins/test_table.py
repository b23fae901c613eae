"""Loading plug-ins, choosing them by name, and recording their source. Nothing is compiled."""

import json
from pathlib import Path

import pytest

import patui
from patui.errors import InputError
from patui.search.plugins.decorators import Kind
from patui.search.plugins.files import load_plugins
from patui.search.plugins.part import Part
from patui.search.settings import Settings
from patui.search.shared import parts
from patui.search.shared.parts import Parts
from patui.studies.grid import Grid
from patui.studies.variants import variants
from tests import ideas

IDEA = '''\
import numpy as np
import patui
from math import sqrt as root

WEIGHTS = np.linspace(0, 1, 2000)
POWER = (2, np.float64(0.5))
UNUSED = 1

def helper(x, by=3):
    return root(x) * by

@patui.fitness
def idea(word, code, distances, d):
    """A summary."""
    return sum([helper(x) ** POWER[0] * WEIGHTS[x] for x in distances])  # a comment
'''


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(text, name="idea.py"):
    Path(name).write_text(text)
    return name


def stored(settings):
    return Settings.from_json(json.loads(json.dumps(settings.to_json())))


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        *(("* by", "+ by", True), ("by=3", "by=4", True), ("** POWER", "* POWER", True)),
        *(("(0.5)", "(0.25)", True), ("sqrt", "exp", True), ("(2, np", "(2.0, np", True)),
        ("UNUSED = 1", "WEIGHTS[1000] += 1e-12", True),
        *(("UNUSED = 1", "UNUSED = 2\n\n", False), ("# a comment", "", False)),
        *(("A summary.", "Another.", False), ("root(x) * by", "(root( x )*by)", False)),
        ("UNUSED = 1", "@patui.mutation\ndef another(word, rng): pass", False),
    ],
)
def test_a_function_has_changed_only_if_something_that_it_uses_has(old, new, changed):
    before = stored(Settings.create(7, 5, plugin=written(IDEA), fitness="idea"))
    edited = written(IDEA.replace(old, new), "moved.py")
    if changed:
        with pytest.raises(InputError, match=r"'idea' in moved\.py has changed"):
            before.extended(0, 0, plugin=edited)
    else:
        after = before.extended(0, 0, plugin=edited)
        assert after == before
        assert "--plugin moved.py" in after.command()


def test_the_recorded_source_is_itself_a_plugin_file_with_only_what_is_needed():
    (part,) = load_plugins(written(IDEA.replace("2000", "20")))
    assert (part.summary, "# a comment" in part.source) == ("A summary.", True)
    assert "UNUSED" not in part.source
    (again,) = load_plugins(written(part.source))
    assert again == part
    assert again.function(None, None, [1, 4], 2) == part.function(None, None, [1, 4], 2) > 0


def test_a_stored_plugin_is_never_run():
    settings = Settings.create(7, 5, fitness=ideas.least)
    value = settings.to_json()
    value["options"]["plugins"][0]["source"] = "open('ran', 'w')"
    with pytest.raises(InputError, match=r"'least'.*--plugin"):
        Settings.from_json(value).extended(0, 0)
    with pytest.raises(InputError, match="changed"):
        Settings.from_json(value).extended(0, 0, plugin=ideas.__file__)
    assert not Path("ran").exists()
    assert value.keys() == Settings.create(7, 5, searcher="ea").to_json().keys()
    assert stored(settings) == settings == settings.revised()


def test_only_the_chosen_plugins_are_recorded():
    settings = Settings.create(7, 5, plugin=ideas.__file__, policy="replace_one")
    assert [part.name for part in settings.plugins] == ["replace_one"]
    unused = Settings.create(7, 5, plugin=ideas.__file__, searcher="ea", seed=1)
    assert unused.to_json() == Settings.create(7, 5, searcher="ea", seed=1).to_json()
    assert "--fitness" in unused.notes[0]


def test_default_and_all_are_fixed_lists(monkeypatch):
    new = Part(Kind.CROSSOVER, "new")
    monkeypatch.setattr(parts, "_BUILT_IN", (*parts._BUILT_IN, new))
    table = Parts.loaded(ideas.__file__)

    def chosen(text):
        value = table.options["operators"].parse(text)
        kinds = (Kind.CROSSOVER, Kind.MUTATION)
        return [[part.name for part in table.operators(value, kind)] for kind in kinds]

    crossovers, mutations = chosen("default")
    assert (len(crossovers), mutations) == (13, ["swap", "insert", "inversion"])
    assert chosen("all") == [crossovers, [*mutations, "scramble"]]
    assert chosen("compose,ALL,new") == [[*crossovers, "new", "compose"], [*mutations, "scramble"]]
    assert chosen("Exchange") == [crossovers, ["Exchange"]]
    assert chosen("Exchange compose PMX swap") == [["pmx", "compose"], ["swap", "Exchange"]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("import patui\ndef f(:\n", "idea.py, line 2: SyntaxError"),
        ("import patui\n\nimport nothing_of_the_kind", "line 3: ModuleNotFoundError"),
        ("import sys\nsys.exit(0)", "line 2: SystemExit"),
        ("x = 1\0", "null"),
        ("def f(word, rng): pass", "no function decorated"),
        ("import patui\n@patui.mutation\ndef f(word): pass", "line 2) must take (word, rng)"),
        ("import patui\n@patui.mutation\ndef Swap(word, rng): pass", "built-in name"),
        ("import patui\n@patui.mutation\ndef all(word, rng): pass", "built-in name"),
        ("import patui\n@patui.mutation\ndef least(word, rng): pass", "Two different"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError) as caught:
        Parts.loaded([ideas.__file__, written(text)])
    assert cause in str(caught.value)
    assert "idea.py" in str(caught.value)


def test_a_file_that_cannot_be_read_is_refused():
    Path("binary.py").write_bytes(b"\n\n\xff\xfe")
    for path in ("missing.py", ".", "binary.py"):
        with pytest.raises(InputError, match="Cannot read"):
            patui.build(6, 5, plugin=path)
    with pytest.raises(InputError, match="files"):
        patui.build(6, 5, plugin=ideas.least)


def test_a_study_crosses_plugins_with_ea_alone_and_keeps_their_source_out_of_its_seeds():
    def grid(**given):
        return Grid.create("6,5", seed=1, plugin=[ideas.__file__, written(IDEA)], **given)

    both = grid(searcher="ea,random", fitness="fit3,idea", policy="reset,replace_one")
    assert list(map(str, variants(both.cells))) == [
        *("EA2 fit3", "ea replace_one fit3", "EA2 idea", "ea replace_one idea", "RS2")
    ]
    assert [len(cell.plugins) for cell in both.cells] == [0, 1, 1, 2, 0]
    whole = grid(searcher="ea,whole", operators="compose").cells[1]
    assert (whole.options["operators"], whole.plugins) == ("default", ())
    edited = Grid.create("6,5", seed=1, plugin=written(IDEA.replace("=3", "=4")), fitness="idea")
    assert edited.settings(1).seed == both.settings(3).seed
    with pytest.raises(InputError, match="'replace_one'"):
        grid(searcher="random", policy="replace_one")
