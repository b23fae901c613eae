import shutil
import string
import subprocess
import warnings

import pytest

from patui.figures import as_text, new_figure, rendered
from patui.studies.latex import escape

needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def compiled(folder, body):
    """Compile a document, and return its log."""
    head = r"\documentclass{article}\usepackage{booktabs}"
    (folder / "paper.tex").write_text(
        f"{head}\\begin{{document}}\n{body}\n\\end{{document}}\n", "ascii"
    )
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "paper",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout
    return (folder / "paper.log").read_text(errors="replace")


def test_the_table_has_the_reports_numbers(made_up, tmp_path):
    def size(cell, repetition):
        return repetition + (12 if cell.options["policy"] == "reset" else 0)

    made_up(size, "7,6", "a_b", policy="plain,reset", repetitions=11).write(tmp_path / "t.tex")
    lines = (tmp_path / "t.tex").read_text().splitlines()
    rows = [line.removesuffix(r" \\").split(" & ") for line in lines if "fit3" in line]
    assert rows[0] == [
        *("EA1 fit3", "3.5", "6", "8.5", "11", r"14\%", "0/11", "1.00"),
        r"$8.2 \cdot 10^{-5}$$^*$",
    ]
    assert rows[1][:3] == [r"\textbf{EA2 fit3}", "15.5", r"\textbf{18}"]
    assert r"\label{tab:a-b}" in lines


def test_text_is_typeset_if_it_can_be_and_named_if_not():
    assert escape("Erdo\u030bs λ_1 中") == r"Erd\H{o}s \ensuremath{\lambda}\_1 {[}U+4E2D{]}"


@needs_pdflatex
def test_every_character_compiles(tmp_path):
    points = (*range(0x500), *range(0x1E00, 0x2200), 0x4E2D, 0xFEFF, 0x1F600)
    log = compiled(tmp_path, "\n".join(escape(chr(point)) for point in points))
    assert "Missing character" not in log


@needs_pdflatex
@pytest.mark.parametrize("name", [string.punctuation, r"\end{table} ^^5c é α 中 🙂", "[x]"])
def test_a_table_compiles_whatever_its_name_and_fits_the_page(made_up, tmp_path, name):
    sets = "default; default,swap; pmx,swap"
    options = {"operators": sets, "stagnation": "1,2", "repetitions": 12}
    report = made_up(lambda cell, _: cell.seed % 9 + 1, "6-8,n-2 256,3", name, **options)
    report.write(tmp_path / "table.tex")
    log = compiled(tmp_path, r"\input{table}")
    assert "Overfull" not in log
    assert "too large" not in log
    assert (tmp_path / "table.tex").read_text().count("/12 &") == 4 * 6


@needs_pdflatex
def test_a_study_of_many_pages_compiles(made_up, tmp_path):
    options = {"stagnation": list(range(1, 41)), "searcher": "random", "repetitions": 1}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("patui.studies.tables.compare", lambda summary: [])
        made_up(lambda *_: 3, "5-34,n", **options).write(tmp_path / "table.tex")
    assert (tmp_path / "table.tex").read_text().count(r"\begin{table}") == 60
    assert "too large" not in compiled(tmp_path, r"\input{table}")


def test_a_figure_prints_any_label_in_fonts_that_publishers_take(tmp_path):
    figure = new_figure(2, 1)
    figure.suptitle(as_text(r"$\oops$ λ 中"))
    with warnings.catch_warnings(action="error"):
        pdf = rendered(figure, tmp_path / "a.pdf")
    assert b"/Type3" not in pdf
    assert b"/CIDFontType2" in pdf


def test_the_caption_has_the_settings_that_no_name_shows(made_up, tmp_path):
    options = {"searcher": "ea,random", "population": "10", "tournament": "3,4", "stagnation": "50"}
    made_up(lambda cell, repetition: 5, repetitions=2, **options).write(tmp_path / "t.tex")
    (caption,) = (x for x in (tmp_path / "t.tex").read_text().splitlines() if "caption" in x)
    assert "population 10, stagnation 50" in caption
    assert "tournament" not in caption and "mutation" not in caption
