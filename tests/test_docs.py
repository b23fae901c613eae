"""The manual is true and whole.

On each page, the `$ ` lines of ```console blocks and all ```python blocks are run in order, in one
scratch folder. A line that ends in `# exits 1` must exit so. In ```sh blocks, which are for slow
commands, each patui command only has to parse. A ```python block that begins with a comment such as
`# idea.py` is saved under that name instead, and so is a ```c block that begins with `// main.c`. A
line that starts with `cc` needs that compiler. A ```latex block is compiled, if pdflatex is there.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from patui.cli.main import cli
from patui.sessions.database import open_database
from patui.version import __version__
from tools import size_tables

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
SHARED_OPTIONS = {"--db", "--json"}
SHELL_SYNTAX = re.compile(r"[|<>&;$*]")


def blocks(page):
    fenced = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    return [(language, body.replace("\\\n", "")) for language, body in fenced]


def pages_with(*languages):
    pages = [page for page in PAGES if any(found in languages for found, _ in blocks(page))]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def commands(command=cli, path="patui"):
    if not isinstance(command, click.Group):
        return [(path, command)]
    children = command.commands.items()
    return [leaf for name, child in children for leaf in commands(child, f"{path} {name}")]


def run_line(line):
    """Plain patui commands run in this process, which is quicker than a shell."""
    if line.startswith("patui ") and not SHELL_SYNTAX.search(line):
        result = CliRunner().invoke(cli, shlex.split(line, comments=True)[1:], None, None, False)
        return result.exit_code, result.output
    done = subprocess.run(["bash", "-o", "pipefail", "-c", line], capture_output=True, text=True)
    return done.returncode, done.stderr


@pages_with("console", "python")
def test_the_quick_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    variables = {}
    for language, body in blocks(page):
        if file := re.match(r"(?:#|//) (\w+\.(?:py|c))\n", body):
            Path(file[1]).write_text(body, encoding="utf-8")
            monkeypatch.syspath_prepend(tmp_path)
        elif language == "python":
            exec(compile(body, page.name, "exec"), variables)
        elif language == "latex" and shutil.which("pdflatex"):
            Path("paper.tex").write_text(body, encoding="utf-8")
            subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper"], check=True)
        for line in re.findall(r"^\$ (.*)", body, re.M) if language == "console" else ():
            if line.startswith("cc ") and not shutil.which("cc"):
                continue
            expected = re.search(r"# exits (\d+)", line)
            status, output = run_line(line)
            assert status == (int(expected[1]) if expected else 0), f"{line}\n{output}"


@pages_with("sh")
def test_the_slow_examples_parse(page):
    known = dict(commands())
    text = "".join(body for language, body in blocks(page) if language == "sh")
    for line in re.findall(r"^(?:\.venv/bin/)?(patui [a-z][^|<>&;\n]*)", text, re.M):
        words = shlex.split(line, comments=True)
        depth = 2 if " ".join(words[:2]) in known else 3
        assert " ".join(words[:depth]) in known, line
        known[" ".join(words[:depth])].make_context(line, words[depth:])


def test_every_command_and_option_is_documented():
    text = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    parts = re.findall(r"^## patui (.+)\n((?s:.*?))(?=^## |\Z)", text, re.M)
    sections = {f"patui {name}": body for names, body in parts for name in names.split(", ")}
    missing = [f"## {path}" for path, _ in commands() if path not in sections]
    for path, command in commands():
        flags = {flag for p in command.params for flag in (*p.opts, *p.secondary_opts)}
        wanted = {flag for flag in flags if flag.startswith("--")} - SHARED_OPTIONS
        named = set(re.findall(r"--[\w-]+", sections.get(path, "")))
        missing += [f"{path} {flag}" for flag in sorted(wanted - named)]
    assert missing == []


def test_every_option_has_help():
    options = [(path, p) for path, c in commands() for p in c.params if isinstance(p, click.Option)]
    assert [f"{path} {option.opts[0]}" for path, option in options if not option.help] == []


def test_every_table_and_column_is_documented():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "database.md").read_text(encoding="utf-8")))
    with open_database() as db:
        tables = [name for name in db.table_names() if "sqlite_" not in name]
        columns = {row[1] for t in tables for row in db.execute(f"PRAGMA table_xinfo({t})")}
    assert {*tables, *columns} - named == set()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_within_the_project_lead_somewhere():
    broken = []
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_tables_of_sizes_are_current():
    texts = [(ROOT / name).read_text(encoding="utf-8") for name in size_tables.PAGES]
    names = {found[2] for text in texts for found in size_tables.MARKED.finditer(text)}
    assert names == size_tables.TABLES.keys()
    for text in texts:
        assert text == size_tables.refreshed(text), "Run `python tools/size_tables.py`."


def test_the_citation_and_the_changelog_name_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\n## {__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
