"""The server knows an instrument only by what it declares."""

import ast
from pathlib import Path

import pytest

import pyoca.osc
from pyoca.engine.registry import SPECS

SOURCES = sorted(Path(pyoca.osc.__file__).parent.glob("*.py"))
KINDS = {*SPECS, *(spec.name for spec in SPECS.values())}


def oversteps(node):
    if isinstance(node, ast.Attribute):
        is_own = isinstance(node.value, ast.Name) and node.value.id == "self"
        is_pythons = node.attr.startswith("__") or node.attr == "_replace"
        return node.attr in KINDS or (node.attr.startswith("_") and not (is_own or is_pythons))
    if isinstance(node, ast.Subscript):
        return str(getattr(node.slice, "value", "")).startswith("_")
    return isinstance(node, ast.Constant) and node.value in KINDS


@pytest.mark.parametrize("code", ["obj._bridge", "kind == 'bank'", "values['_size']"])
def test_the_check_finds_what_it_is_for(code):
    assert any(map(oversteps, ast.walk(ast.parse(code))))


def test_it_names_no_kind_and_uses_nothing_private():
    found = [
        f"{path.name}: {ast.unparse(node)}"
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if oversteps(node)
    ]
    assert found == []
