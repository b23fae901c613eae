import pickle

import pytest

import patui
from patui.errors import InputError, Sentence, Setting, worded

ADVICE = Sentence("Give ", Setting("skip", 1), " or ", Setting("overwrite", True), ".")


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        (Setting.as_flag, "Give --skip 1 or --force."),
        (Setting.as_label, "Give Skip 1 or Overwrite."),
        (Setting.as_keyword, "Give `skip=1` or `overwrite=True`."),
    ],
)
def test_each_front_end_words_the_settings_and_leaves_the_users_text_alone(name, advice):
    error = InputError("my --skip {0}.csv: ", InputError(ADVICE))
    assert str(error) == "my --skip {0}.csv: Give --skip 1 or --force."
    for sent in (error, pickle.loads(pickle.dumps(error))):  # as from a cluster's worker
        assert worded(sent, name) == f"my --skip {{0}}.csv: {advice}"


def test_python_is_told_of_keywords(tmp_path):
    (path := tmp_path / "code.txt").write_text("(1,2)(3,4)\n(1,3)")
    with pytest.warns(UserWarning, match="give `length`"):
        code = patui.load(path)
    with pytest.raises(patui.PatuiError, match="with `overwrite=True`"):
        patui.save(code, path)
    with pytest.raises(patui.InputError, match="needs `target`"):
        patui.build(7, 5, searcher="whole")
    with pytest.raises(patui.PatuiError, match="Give `size`"):
        patui.save(patui.construct("residue:40,5"), tmp_path / "all.csv")


@pytest.mark.parametrize("flag", ["mols", "index", "transpose"])
def test_load_reads_a_flag_given_as_text(tmp_path, flag):
    (path := tmp_path / "code.txt").write_text("3 2 1 0\n1 0 3 2\n2 3 0 1\n")
    assert patui.load(path, **{flag: "false"}) == patui.load(path)
    with pytest.raises(patui.InputError, match=f"{flag} must be true or false"):
        patui.load(path, **{flag: "perhaps"})
