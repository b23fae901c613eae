"""The shape of the package: layers, no import cycles, and a start without numba."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import patui
from patui.metrics import METRICS

ROOT = Path(patui.__file__).parent
LAYERS = [
    ["kernels"],
    ["algebra"],
    ["metrics"],
    ["codes"],
    ["known"],
    ["executors"],
    ["formats", "channel"],
    ["search"],
    ["api", "__init__"],
    ["sessions"],
    ["studies"],
    ["actions"],
    ["cli", "tui", "__main__"],
]
LEVELS = {layer: level for level, layers in enumerate(LAYERS, 1) for layer in layers}
TIES = {("cli", "patui.tui.app"), ("__main__", "patui.cli.main")}
MODULES = {
    ".".join(("patui", *path.relative_to(ROOT).with_suffix("").parts)): ast.parse(path.read_bytes())
    for path in ROOT.rglob("*.py")
}


def imports(nodes):
    """Full module names, with a package standing for its __init__."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                child = f"{node.module}.{alias.name}"
                names = (child, f"{child}.__init__", f"{node.module}.__init__")
                yield next((name for name in names if name in MODULES), node.module)


def layer(module):
    return module.split(".")[1]


def test_a_layer_imports_only_those_below_it():
    faults = [
        (module, name)
        for module, tree in MODULES.items()
        for name in imports(ast.walk(tree))
        if name.startswith("patui.")
        and layer(name) != layer(module)
        and (layer(module), name) not in TIES
        and (layer(module), name) != ("__init__", "patui.api")
        and LEVELS.get(layer(name), 0) >= max(1, LEVELS.get(layer(module), 0))
    ]
    assert faults == []


def test_only_the_app_imports_textual():
    users = {
        layer(module)
        for module, tree in MODULES.items()
        if any(name.startswith("textual") for name in imports(ast.walk(tree)))
    }
    assert users == {"tui"}


def test_no_searcher_uses_the_insides_of_another():
    searchers = ("orbit", "paper", "repair", "tabu", "whole")
    faults = [
        (module, name)
        for module, tree in MODULES.items()
        for name in imports(ast.walk(tree))
        for searcher in searchers
        if name.startswith(f"patui.search.{searcher}.")
        and not name.endswith("__init__")
        and not module.startswith((f"patui.search.{searcher}.", "patui.search.design."))
    ]
    assert faults == []


def test_there_are_no_import_cycles():
    """Imports inside functions count too, and so do those for type checking."""
    graph = {
        module: set(imports(ast.walk(tree))) & MODULES.keys() for module, tree in MODULES.items()
    }
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


@pytest.mark.parametrize(
    "arguments", [["--help"], ["run", "--help"], ["list"], ["bounds", "9", "4"]]
)
def test_quick_commands_do_not_import_numba(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "patui", *arguments]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "patui.cli" in imported
    assert "numba" not in imported


MAY_NAME_METRICS = (
    "patui.metrics.",
    "patui.kernels.ranks",  # the kernel of each metric, which is chosen by a number
)


def lines_that_test_for_a_metric(tree):
    """Comparisons, `match` patterns and `isinstance` calls that name a metric or its class."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare | ast.pattern) or (
            isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance"
        ):
            for part in ast.walk(node):
                names = (getattr(part, field, None) for field in ("id", "attr", "value"))
                if any(isinstance(name, str) and name.lower() in METRICS for name in names):
                    yield node.lineno


@pytest.mark.parametrize(
    "source",
    [
        "metric != HAMMING",
        "metric in (metrics.KENDALL, other)",
        "name == 'ulam'",
        "isinstance(metric, Chebyshev)",
        "match metric:\n case 'hamming': pass",
    ],
)
def test_a_test_for_a_metric_is_recognised(source):
    assert list(lines_that_test_for_a_metric(ast.parse(source)))


def test_nothing_branches_on_the_name_of_a_metric():
    """Code asks the metric for what it needs, or looks it up in a table keyed by metric."""
    faults = [
        (module, line)
        for module, tree in MODULES.items()
        if not module.startswith(MAY_NAME_METRICS)
        for line in lines_that_test_for_a_metric(tree)
    ]
    assert faults == []
