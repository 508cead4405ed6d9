"""Imports run one way, and the library loads nothing heavy."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "ffa_teach"
MAY_NOT_IMPORT = {
    "physics": {"plots", "demos", "checks", "course", "seat_choices", "textfiles"},
    "plots": {"demos", "checks", "course"},
    "seat_choices": {"plots", "demos", "checks", "course"},
    "demos": {"checks", "course"},
    "checks": {"plots", "demos", "course"},
}


@pytest.mark.parametrize("layer", MAY_NOT_IMPORT)
def test_imports_run_one_way(layer):
    imported = set()
    for path in (PACKAGE / layer).rglob("*.py"):
        package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                imported |= {f"{module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
    layers = {name.split(".")[1] for name in imported if name.startswith("ffa_teach.")}
    assert layer in layers
    assert not layers & MAY_NOT_IMPORT[layer]


def test_importing_the_library_loads_neither_matplotlib_nor_jupyter():
    code = "import sys, ffa_teach, ffa_teach.checks; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "IPython", "ipywidgets", "nbformat", "jupyter_core"}


def test_the_public_modules_can_be_imported_from():
    from ffa_teach.inference import fit_temperature

    assert fit_temperature is sys.modules["ffa_teach"].inference.fit_temperature
