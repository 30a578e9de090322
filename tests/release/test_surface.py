"""Every program and patch that was written for the release still finds what it uses."""

import json

import pytest

import pyoca
from pyoca.engine.registry import SPECS
from tests.release import SURFACE, conversation, surface


def released(part):
    items = json.loads(SURFACE.read_text("utf-8")).items()
    found = {key.split(": ")[1]: value for key, value in items if key.startswith(f"{part}: ")}
    assert found
    return found


def each(part):
    items = released(part)
    return pytest.mark.parametrize(("name", "then"), items.items(), ids=list(items))


def starts_with(now, then):
    return now[: len(then)] == then


def check_call(now, then, what):
    assert starts_with(now["positional"], then["positional"]), what
    assert set(now["open"]) >= set(then["open"]), what
    for name, default in then["defaults"].items():
        if (what, name) == ("preset", "name"):
            continue  # it now arrives among the keywords, as test_names.py checks
        assert name in now["defaults"], (what, name)
        assert default in (surface.REQUIRED, now["defaults"][name]), (what, name)
    for name, default in now["defaults"].items():
        assert default != surface.REQUIRED or name in then["defaults"], (what, name)


@each("python")
def test_names_signatures_and_members(name, then):
    assert name in pyoca.__all__
    thing = getattr(pyoca, name)
    check_call(surface.signature(thing), then["call"], name)
    for base in then.get("bases", ()):
        assert base in [cls.__name__ for cls in thing.__mro__]
    for member, was in then.get("members", {}).items():
        now = surface.member(thing, member)
        if isinstance(was, dict):
            check_call(now, was, member)
        else:
            assert now in (was, "writable"), member
    if "example" in then:
        example = eval(then["example"], {name: getattr(pyoca, name) for name in released("python")})
        assert [key for key in then["attributes"] if not hasattr(example, key)] == []


@each("values")
def test_parameters_accept_what_they_did(name, then):
    for parameter, values in then.items():
        check = SPECS[name].parameter(parameter).check
        for value in values:
            check(value)
    assert set(SPECS[name].presets) >= set(released("presets")[name])


@pytest.fixture(scope="module")
def commands():
    return surface.commands()


@each("commands")
def test_commands_and_flags(commands, name, then):
    now = commands[name]
    assert starts_with([n for n, _ in now["arguments"]], [n for n, _ in then["arguments"]])
    assert all(argument in then["arguments"] for argument in now["arguments"] if argument[1])
    for flag, form in then["flags"].items():
        assert now["flags"].get(flag) in (form, form.split()[0]), flag
    for flag, form in now["flags"].items():
        assert surface.REQUIRED not in form or flag in then["flags"], flag


@each("osc")
def test_osc_verbs_parameters_and_replies(name, then):
    parameters = [key for key in then if not key.startswith("(")]
    with conversation.client() as client:
        assert conversation.talk(client, name, parameters, released("presets")[name][0]) == then


@pytest.mark.parametrize(
    ("host", "find"), [("pd", surface.pd_objects), ("max", surface.max_objects)]
)
def test_objects_keep_their_inlets_and_outlets_in_place(host, find):
    now = find()
    for name, then in released(host).items():
        for side, ports in then.items():
            assert starts_with(now[name][side], ports), name
