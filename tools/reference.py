"""The manual's API reference, from the signatures and docstrings of the public names."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import pyoca
from pyoca.engine.registry import SPECS
from pyoca.objects.base import Instrument

_HEAD = """# API reference

Everything here is imported with `from pyoca import NAME`, and `help(NAME)` shows the same text.
Any other name, and every submodule, is private. `python -m tools.tables` writes this page from the
source.
"""
_SHARED = """### Every instrument

An instrument is a PyoObject, so it has pyo's `out`, `play`, `stop`, `mix` and arithmetic. Each of
its parameters is also a property and a method: `obj.freq = 55` is `obj.setFreq(55)`.
"""
_SECTION = re.compile(r"^(Args|Attributes|Returns|Raises|Yields|Examples?):\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\*{0,2}\w+(?:, \w+)*): ", re.MULTILINE)
_OPERATORS = {"__getitem__": "obj[name]"}
_WIDTH = 96


def _wrap(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def _link(name: str) -> str:
    return f"[{name}](#{name.lower()})"


def _prose(text: str) -> str:
    return re.sub(r"``(.*?)``", r"`\1`", " ".join(text.split()))


def _paragraphs(text: str) -> list[str]:
    return [_wrap(_prose(part)) for part in text.split("\n\n") if part.strip()]


def _markdown(doc: str, without: str = "") -> Iterator[str]:
    """The paragraphs of a docstring in Google's style."""
    summary, *sections = _SECTION.split(doc)
    yield from _paragraphs(summary)
    for title, section in zip(sections[::2], sections[1::2], strict=True):
        body, *after = re.split(r"\n\n(?=\S)", section, maxsplit=1)
        body = textwrap.dedent(body).strip()
        _, *entries = _ENTRY.split(body)
        if title.startswith("Example"):
            yield f"```pycon\n{body}\n```"
        elif title in ("Returns", "Yields") or not entries:
            yield _wrap(f"{title}: {_prose(body)}")
        elif title != without:
            pairs = zip(entries[::2], entries[1::2], strict=True)
            yield "\n".join(_wrap(f"- `{name}`: {_prose(text)}", "  ") for name, text in pairs)
        yield from _paragraphs("".join(after))


def _call(name: str, function: Any) -> str:
    """As it is typed: with its defaults, and without types."""
    signature = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self" and not parameter.name.startswith("_")
    ]
    plain = signature.replace(parameters=parameters, return_annotation=signature.empty)
    return name + str(plain).replace("'", '"')


def _label(cls: type, name: str, member: Any) -> str | None:
    """How a property or a method is written. None for anything else."""
    if isinstance(member, property | cached_property):
        return name
    if isinstance(member, classmethod | staticmethod):
        return _call(f"{'Class' if cls is Instrument else cls.__name__}.{name}", getattr(cls, name))
    if inspect.isfunction(member):
        return _OPERATORS.get(name) or _call(name, member)
    return None


def _generated(cls: type) -> set[str]:
    """The properties and `setX` methods of an instrument's parameters."""
    names = [name for s in SPECS.values() if s.name == cls.__name__ for name in s.parameters]
    return {*names, *("set" + name.title().replace("_", "") for name in names)}


def _members(cls: type, inherited: tuple[type, ...]) -> Iterator[str]:
    """A list item for each that is not simply inherited."""
    owners = [c for c in cls.__mro__ if c.__module__.startswith("pyoca.") and c not in inherited]
    found = {name: member for owner in owners[::-1] for name, member in vars(owner).items()}
    plain = []
    for name, member in found.items():
        is_public = not name.startswith("_") or name in _OPERATORS
        label = _label(cls, name, member) if is_public and name not in _generated(cls) else None
        if label and member.__doc__:
            first, *rest = _markdown(inspect.cleandoc(member.__doc__))
            yield _wrap(f"- `{label}`: {_prose(first)}", "  ")
            yield from (textwrap.indent(p if p.startswith("- ") else f"\n{p}", "  ") for p in rest)
        elif label and not any(hasattr(base, name) for base in inherited):
            plain.append(f"`{label}`")
    if plain:
        yield _wrap(f"- {', '.join(plain)}", "  ")


def _entry(name: str) -> Iterator[str]:
    thing = getattr(pyoca, name)
    described = thing if callable(thing) else type(thing)
    kind = next((kind for kind, spec in SPECS.items() if spec.name == name), None)
    yield f"### {name}"
    if callable(thing):
        yield f"```\n{_wrap(_call(name, thing), '    ')}\n```"
    yield from _markdown(inspect.cleandoc(described.__doc__ or ""), "Args" if kind else "")
    if kind:
        yield f"[Its page]({kind}.md#parameters) explains each parameter."
    if inspect.isclass(described):
        public = [getattr(pyoca, other) for other in pyoca.__all__]
        parent = next((c for c in described.__mro__[1:] if c in [Instrument, *public]), object)
        more = f", besides those of {_link(parent.__name__)}" if parent in public else ""
        if members := "\n".join(_members(described, parent.__mro__)):
            yield f"Its members{more}:\n\n{members}"


def _group(name: str) -> str:
    thing = getattr(pyoca, name)
    if inspect.isclass(thing) and issubclass(thing, Instrument):
        return "Instruments"
    is_automaton = inspect.isclass(thing) and thing.__module__.startswith("pyoca.automata.")
    return "Automata" if is_automaton else "Everything else"


def text() -> str:
    groups = {"Instruments": [], "Automata": [], "Everything else": []}
    for name in sorted(pyoca.__all__, key=str.lower):
        groups[_group(name)].append(name)
    index = [
        _wrap(f"- {title}: " + ", ".join(map(_link, names)), "  ")
        for title, names in groups.items()
    ]
    parts = [_HEAD.strip(), "\n".join(index)]
    for title, names in groups.items():
        parts.append(f"## {title}")
        if title == "Instruments":
            parts += [_SHARED.strip(), "\n".join(_members(Instrument, ()))]
        parts += [part for name in names for part in _entry(name)]
    return "\n\n".join(parts) + "\n"
