"""The import linter: imports run downwards, with no cycle, and by today's names."""

import ast
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from jikkyo.old_names import present_module, present_name

ROOT = Path(__file__).parents[1]
LIBRARY = ROOT / "python" / "jikkyo"
# From the top. A package may import those in later rows, and never one in its own row.
LAYERS = [
    "__main__",
    "cli",
    "pipeline",
    "api report",
    "broadcast",
    "captions simulate",
    "scoring",
    "model",
    "recognition",
    "situation",
    "sport",
    "neural",
    "acoustic search corpora",
    "lm features",
    "text",
    "kaldi",
    "formats",
    "base old_names",
]
DEPTH = {package: depth for depth, row in enumerate(LAYERS) for package in row.split()}
MOST_FILES = 22


def name_of(file):
    return ".".join(file.relative_to(LIBRARY.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


MODULES = {name_of(file): file for file in LIBRARY.rglob("*.py")}


@cache
def parsed(file):
    return ast.parse(file.read_bytes())


def imports_of(file, at_run_time=False):
    """(module, name or None) for each import from jikkyo, also inside functions."""
    pending = [parsed(file)]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            if node.module.partition(".")[0] == "jikkyo":
                yield from ((node.module, each.name) for each in node.names)
        elif isinstance(node, ast.Import):
            yield from ((each.name, None) for each in node.names if each.name.startswith("jikkyo"))
        elif not (
            at_run_time and isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
        ):
            pending += (n for n in ast.iter_child_nodes(node) if not isinstance(n, ast.expr))


def modules_used(file, at_run_time=False):
    pairs = (pair for pair in imports_of(file, at_run_time) if pair[1] != "__version__")
    return {f"{m}.{name}" if f"{m}.{name}" in MODULES else m for m, name in pairs}


def depth(module):
    """`jikkyo` itself offers the API, so it stands just above that."""
    return DEPTH[module.split(".")[1]] if "." in module else DEPTH["api"] - 0.5


def test_every_package_has_a_layer():
    assert {name.split(".")[1] for name in MODULES if "." in name} <= DEPTH.keys()


def test_imports_run_downwards():
    upwards = [
        f"{name} imports {used}"
        for name, file in MODULES.items()
        for used in modules_used(file)
        if used.split(".")[:2] != name.split(".")[:2] and depth(used) <= depth(name)
    ]
    assert not upwards


def test_no_module_imports_itself_by_way_of_others():
    graph = {name: modules_used(file, at_run_time=True) for name, file in MODULES.items()}
    assert set(TopologicalSorter(graph).static_order()) == MODULES.keys()


@pytest.mark.parametrize("folder", ["python", "steps", "local", "benchmarks"])
def test_the_project_uses_no_old_name(folder):
    old = [
        f"{file}: {module} {name}"
        for file in (ROOT / folder).rglob("*.py")
        for module, name in imports_of(file)
        if present_name(module, name or "") != (module, name or "")
        or present_module(f"{module}.{name}") != f"{module}.{name}"
    ]
    assert not old


def test_no_folder_is_too_full_to_take_in():
    sizes = Counter(file.parent for file in MODULES.values() if file.name != "__init__.py")
    assert not [folder for folder, size in sizes.items() if size > MOST_FILES]
