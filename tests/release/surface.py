"""Describe the names that programs and patches use, the same way in any version."""

import inspect
import json
from pathlib import Path

import typer

import pyoca
from pyoca.cli.main import application

PATCHES = Path(pyoca.__file__).parents[1] / "patches"
REQUIRED = "(required)"
_PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__enter__", "__exit__", "_repr_png_")
_NAMED = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY


def _default(parameter):
    if parameter.default is parameter.empty:
        return REQUIRED
    value = parameter.default
    return (
        f"{value:.12g}"
        if type(value) is not bool and isinstance(value, int | float)
        else repr(value)
    )


def signature(function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    return {
        "positional": [p.name for p in parameters if p.kind <= p.POSITIONAL_OR_KEYWORD],
        "defaults": {p.name: _default(p) for p in parameters if p.kind in _NAMED},
        "open": ["*" if p.kind == p.VAR_POSITIONAL else "**" for p in parameters
                 if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)],
    }  # fmt: skip


def own_members(cls):
    """The public members that pyoca gave the class, and not pyo or Python."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("pyoca")]
    names = {name for base in ours for name in vars(base)}
    return sorted(name for name in names if not name.startswith("_") or name in _PROTOCOLS)


def member(cls, name):
    """A method's signature, or whether an attribute can be assigned."""
    thing = getattr(cls, name)
    if inspect.isroutine(thing):
        return signature(thing)
    return "writable" if getattr(thing, "fset", None) else "readable"


def commands(command=None, path="pyoca"):
    """Each command's arguments in order, and whether each flag takes a value and is required."""
    command = command or typer.main.get_command(application())
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    options = [p for p in command.params if p.param_type_name == "option"]
    found = {
        path: {
            "arguments": [[p.name, p.required] for p in arguments],
            "flags": {
                flag: ("switch" if p.is_flag else "values" if p.multiple else "value")
                + (f" {REQUIRED}" if p.required else "")
                for p in options
                for flag in p.opts + p.secondary_opts
            },
        }
    }
    for name, child in getattr(command, "commands", {}).items():
        found |= commands(child, f"{path} {name}")
    return found


def _ports(boxes):
    """Both programs number inlets and outlets from the left."""
    kinds = [kind for _, kind in sorted(boxes)]
    return {side: [k for k in kinds if k.startswith(side)] for side in ("inlet", "outlet")}


def pd_objects():
    found = {}
    for path in sorted(PATCHES.glob("pd/*.pd")):
        depth, boxes = 0, []
        for line in path.read_text("utf-8").split(";\n"):
            words = line.replace(",", " ").split()
            depth += (words[:2] == ["#N", "canvas"]) - (words[:2] == ["#X", "restore"])
            if depth == 1 and words[:2] == ["#X", "obj"] and len(words) > 4:
                boxes.append((float(words[2]), words[4]))
        found[path.name] = _ports(boxes)
    return found


def max_objects():
    """Max searches folders within folders, so a file may lie anywhere."""
    found = {}
    for path in sorted(PATCHES.glob("max/**/*.maxpat")):
        boxes = [item["box"] for item in json.loads(path.read_text("utf-8"))["patcher"]["boxes"]]
        found[path.name] = _ports((box["patching_rect"][0], box["maxclass"]) for box in boxes)
    return found
