"""Scala tunings (.scl)."""

import math
import re
import reprlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from pyoca.checks import MAX_RING
from pyoca.formats.paths import PathLike, as_path, file_error
from pyoca.formats.text import MEGABYTE, numbered_lines, read_text

MAX_BYTES = 4 * MEGABYTE
# A thousand octaves, and terms of 300 digits: past these a ratio overflows a float.
MAX_CENTS = 1_200_000
MAX_DIGITS = 300

_KEYBOARD_MAPPING = "is a Scala keyboard mapping (.kbm), not a scale; give the .scl that it maps"

_COUNT = re.compile(r"\+?([0-9]+)(?![0-9.,/])")
_PITCH = re.compile(
    r"(?P<cents>[+-]?(?:[0-9]+\.[0-9]*|\.[0-9]+))"
    r"|\+?(?P<above>[0-9]+)(?:\s*/\s*(?P<below>[0-9]+))?"
)
# What follows a pitch is a label, unless it carries on the number: 697//441, 701,955, 2^7, 3:2.
_MORE_NUMBER = re.compile(
    r"[./]|,[0-9]|[\x01-\x08\x0e-\x1b]+[0-9./]|e[+-]?[0-9]|\s*[/\\^*:]+\s*[(+-]?[0-9]"
)
# After a lone integer, so do a stray slash, 1E3 and the thousands of 1 200.0.
_MORE_INTEGER = re.compile(r"\s*/|E[+-]?[0-9]|[\s'][0-9]{3}\.")


@dataclass(frozen=True)
class Scale:
    """A tuning. `cents` omits the implied 1/1, and its last pitch is the period."""

    description: str
    cents: tuple[float, ...]


def read_scale(path: PathLike) -> Scale:
    """Read a Scala ``.scl`` file. A broken one raises ValueError, naming the line."""
    text = read_text(path, limit=MAX_BYTES)
    if as_path(path).suffix.lower() == ".kbm" and _is_keyboard_mapping(text):
        raise file_error(path, _KEYBOARD_MAPPING)
    try:
        return _parse(path, _uncommented(text))
    except ValueError:
        if _is_keyboard_mapping(text):
            raise file_error(path, _KEYBOARD_MAPPING) from None
        # A blank first line is an empty description, unless the file only reads without it.
        lines = _uncommented(text)
        if next(lines, (0, ""))[1] == "":
            with suppress(ValueError):
                return _parse(path, (entry for entry in lines if entry[1]))
        raise


def _is_keyboard_mapping(text: str) -> bool:
    """It begins with a size, four MIDI notes, a frequency and a degree."""
    words = [line.split()[0] for _, line in islice((e for e in _uncommented(text) if e[1]), 7)]
    return bool(re.fullmatch(r"\d+( (1[0-2]\d|\d\d?)){4} \d+\.?\d* \d+", " ".join(words)))


def _uncommented(text: str) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(text):
        if not line.lstrip().startswith("!"):
            yield number, line.lstrip()


def _parse(path: PathLike, lines: Iterator[tuple[int, str]]) -> Scale:
    _, description = next(lines, (0, ""))
    entries = (entry for entry in lines if entry[1])
    count_line, line = next(entries, (0, ""))
    if not line:
        raise file_error(path, "is not a Scala scale: it ends before the number of pitches")
    number = count_line
    cents: list[float] = []
    try:
        count = _count(line)
        for number, line in entries:  # noqa: B007 (the error below names the line)
            if len(cents) < count:
                cents.append(_cents(line))
            elif _PITCH.fullmatch(line.partition("!")[0].rstrip()):
                # Dropping it would silently change the period.
                raise ValueError(f"more pitches than the {count} that line {count_line} announces")
            else:
                break
    except ValueError as error:
        raise file_error(path, str(error), number) from None
    if len(cents) < count:
        raise file_error(path, f"announces {count} pitches, but has {len(cents)}", count_line)
    description = re.sub(r"[\x00-\x1f\x7f]", "", re.sub(r"\s", " ", description))
    return Scale(description, tuple(cents))


def _count(line: str) -> int:
    match = _COUNT.match(line)
    if not match:
        raise ValueError(
            f"expected the number of pitches after the description, not {reprlib.repr(line)}"
        )
    if float(match[1]) > MAX_RING:
        raise ValueError(f"a scale can have at most {MAX_RING:,} pitches, not {reprlib.repr(line)}")
    return int(float(match[1]))


def _cents(line: str) -> float:
    quoted = reprlib.repr(line)
    line = line.replace("\N{MINUS SIGN}", "-")
    match = _PITCH.match(line)
    if (
        not match
        or _MORE_NUMBER.match(line, match.end())
        or (match.lastgroup == "above" and _MORE_INTEGER.match(line, match.end()))
    ):
        raise ValueError(f"expected cents such as 701.955 or a ratio such as 3/2, not {quoted}")
    if match["cents"]:
        if abs(float(match["cents"])) > MAX_CENTS:
            raise ValueError(f"{quoted} is beyond {MAX_CENTS:,} cents")
        return float(match["cents"])
    terms = match["above"], match["below"] or "1"
    if max(map(len, terms)) > MAX_DIGITS:
        raise ValueError(f"{quoted} has a term of more than {MAX_DIGITS} digits")
    above, below = map(int, terms)
    if not (above and below):
        raise ValueError(f"both terms of a ratio must be above zero, not {quoted}")
    return 1200 * math.log2(above / below)
