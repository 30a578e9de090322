"""Rhythms as people type them: "x...x.x." and "euclid 5 16"."""

import re
from typing import Any

from pyoca import checks

REST_SIGN = "."  # among sounds, as in a rhythm
HIT = -1  # an x, which becomes the automaton's highest state
_TYPED = re.compile(r"[x0-9.|_ -]+")
_MISTYPED = re.compile(r"[xo*0-9.|_ -]+|[^/\\]*\.\.[^/\\]*")  # surely no file's name
_EUCLID = re.compile(r"euclid(?:ean)?\b")
_ACCEPTS = 'a rhythm such as "x...x.x." or "euclid 5 16"'


def euclid(hits: int, steps: int, turn: int = 0) -> list[int]:
    """The hits spread as evenly as can be, by Bjorklund's method, and `turn` steps later."""
    group, groups, rest, rests = "x", hits, ".", steps - hits
    while groups and rests:
        if groups > rests:
            group, groups, rest, rests = group + rest, rests, group, groups - rests
        else:
            group, rests = group + rest, rests - groups
        if rests == 1:
            break
    row = [HIT if sign == "x" else 0 for sign in group * groups + rest * rests]
    return row[-turn % steps :] + row[: -turn % steps]


def read(init: Any) -> list[list[int]] | None:
    """A row for each rhythm in `init`, or None if it is another kind of first generation."""
    if isinstance(init, str):
        texts = re.split(r",(?![^()]*\))", init)
        if init.isdigit() or not any(map(_is_rhythm, texts)):
            return None
    elif checks.is_sequence(init) and any(isinstance(item, str) for item in init):
        texts = _join_numbers(checks.sequence("init", init, ""))
    else:
        return None
    names = ["init"] if len(texts) == 1 else [f"init[{i}]" for i in range(len(texts))]
    return [_row(name, text) for name, text in zip(names, texts, strict=True)]


def _is_rhythm(text: str) -> bool:
    text = text.strip().lower()
    return bool(
        _MISTYPED.fullmatch(text) or (_EUCLID.match(text) and not re.search(r"\.[a-z]", text))
    )


def _join_numbers(items: list[Any]) -> list[Any]:
    """A message brings "euclid 5 16" as three words."""
    texts: list[Any] = []
    for item in items:
        if isinstance(item, int | float) and texts and _EUCLID.match(str(texts[-1]).lower()):
            texts[-1] += f" {item:g}"
        else:
            texts.append(item)
    return texts


def _row(name: str, value: Any) -> list[int]:
    if checks.is_sequence(value):
        return [checks.integer(name, cell, 0) for cell in checks.sequence(name, value, "")]
    if not isinstance(value, str):
        raise TypeError(checks.refusal(name, _ACCEPTS, value))
    text = value.strip().lower()
    if match := _EUCLID.match(text):
        return _euclidean(name, value, re.findall(r"[^\s(),]+", text[match.end() :]))
    if not _TYPED.fullmatch(text) or not text.strip("| "):
        raise ValueError(checks.refusal(name, _ACCEPTS, value))
    signs = checks.sequence(name, [sign for sign in text if sign not in "| "], "")
    return [HIT if sign == "x" else int(sign) if sign.isdigit() else 0 for sign in signs]


def _euclidean(name: str, value: str, words: list[str]) -> list[int]:
    if len(words) not in (2, 3):
        raise ValueError(checks.refusal(name, '"euclid HITS STEPS", and perhaps a turn', value))
    steps = checks.integer(f"the steps of {name}", words[1], 1, checks.MAX_RING)
    hits = checks.integer(f"the hits of {name}", words[0], 0, steps)
    return euclid(hits, steps, checks.integer(f"the turn of {name}", [*words, 0][2]))
