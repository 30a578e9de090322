"""Life patterns: run-length encoded (.rle), plain text (.cells), and Life 1.05 and 1.06."""

import gzip
import io
import re
import reprlib
import string
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pyoca.checks import MAX_SIDE
from pyoca.formats.paths import PathLike, as_path, file_error
from pyoca.formats.text import MEGABYTE, decoded, numbered_lines, read_bytes, tidy

# The ending of rules whose files keep marks and trails in their states. Odd states are alive.
HISTORY = re.compile(r"(history|super)\s*(?=:|$)", re.IGNORECASE)
MAX_BYTES = 16 * MEGABYTE

_TOO_LARGE = f"the pattern is larger than the limit of {MAX_SIDE} x {MAX_SIDE} cells"
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWX"
# A to X are states 1 to 24, and the count goes on from pA to yO.
_MANY = [prefix + letter for prefix in ["", *"pqrstuvwxy"] for letter in _LETTERS][:255]
_STATES = dict.fromkeys(string.ascii_letters, 1) | {"b": 0, ".": 0}
_STATES |= {tag: state for state, tag in enumerate(_MANY, 1)}
_HEADER_START = re.compile(r"(?:x|y|rule)\s*=", re.IGNORECASE)
_SIZE_FIELD = re.compile(r"([xy])\s*=\s*([+-]?[0-9]+)[\s,]*", re.IGNORECASE)
_RULE_FIELD = re.compile(r"rule\s*=\s*(.*)", re.IGNORECASE)
_HEADER_LINE = re.compile(r"^[^\S\n]*+x *+= *+\d++[ ,]++y *+=", re.IGNORECASE | re.MULTILINE)
_BODY = re.compile(r"[\dbo$]++(?:!.*)?")
_POSITION = re.compile(r"#CXRLE.*?Pos *= *(-?\d{1,9}) *, *(-?\d{1,9})\b")
_COORDINATES = re.compile(r"\s*([-+]?[0-9]{1,18})[\s,]+([-+]?[0-9]{1,18})")
_OTHER_FORMATS = {"[M2]": "a macrocell file", "#MCell": "an MCell file"}
_PLAIN_STATES = bytes.maketrans(b".0Oo*1", bytes([0, 0, 1, 1, 1, 1]))
_BITS = str.maketrans(".o*", "011")
_NOT_PLAIN_CELL = re.compile(r"[^.Oo*]")
_NOT_PLAIN_LINE = re.compile(r"^(?:[.O*]|[^\S\n])*+[^!\n]", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Pattern:
    """`cells` is rows x columns. `rule` is as the file wrote it, and may be unsupported."""

    cells: NDArray[np.int32]
    rule: str | None
    name: str = "pattern"
    origin: tuple[int, int] | None = None  # of the first cell, from the middle of a bounded board

    def with_states(self, states: int | None) -> NDArray[np.int32]:
        """The cells for a rule with so many states, which need not be the pattern's own."""
        if HISTORY.search(self.rule or ""):
            return self.cells % 2
        return np.minimum(self.cells, 1) if states in (2, None) else self.cells


def read_pattern(path: PathLike) -> Pattern:
    """Read a ``.rle``, ``.cells`` or ``.lif`` file, which may be packed as ``.gz``.

    A broken one raises ValueError, naming the line.
    """
    path = as_path(path)
    text = decoded(_unpacked(read_bytes(path, limit=MAX_BYTES), path), path)
    for start, format in _OTHER_FORMATS.items():
        if text.startswith(start):
            raise file_error(path, f"is {format}, which is not supported; save it as RLE", 1)
    if text.lstrip()[:10].lower() in ("#life 1.05", "#life 1.06"):
        return _parse_life(text, str(path))
    # The content outranks .rle too: a plain grid would read as one long row of state 15.
    plain = text.lstrip().startswith("!") or not _NOT_PLAIN_LINE.search(text)
    named_plain = path.name.lower().removesuffix(".gz").endswith(".cells")
    if (plain or named_plain) and not _HEADER_LINE.search(text):
        return _parse_cells(text, str(path))
    return parse_rle(text, str(path))


def _unpacked(data: bytes, path: Path) -> bytes:
    if data.startswith(b"PK\x03\x04"):
        raise file_error(path, "is a zip archive; unpack it, and give one of its patterns")
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise file_error(path, "is a damaged .gz file") from None
    if len(data) > MAX_BYTES:
        raise file_error(path, f"is too large: it unpacks to more than {MAX_BYTES:,} bytes")
    return data


def parse_rle(text: str, name: str = "pattern") -> Pattern:
    """Read run-length encoded text, calling it `name` in errors.

    The stated size can only add dead margins, and is ignored if it is beyond the limit.
    """
    text = tidy(text)
    lines = ((number, line.lstrip()) for number, line in numbered_lines(text) if line)
    # Before a header, a line is a comment even if it has lost its #.
    header = _HEADER_LINE.search(text)
    header_number = text.count("\n", 0, header.start()) + 1 if header else 0
    rule = origin = None
    stated: dict[str, float] = {}
    for number, line in lines:
        if line.startswith("#r "):  # XLife's way to give the rule.
            rule = line[3:].strip()
        elif _HEADER_START.match(line):
            sizes, header_rule = _header(line, name, number)
            stated |= sizes
            rule = header_rule or rule
        elif position := _POSITION.match(line):
            origin = int(position[2]), int(position[1])
        elif not line.startswith("#") and (number > header_number or _BODY.fullmatch(line)):
            rows = _rows(_runs(chain([(number, line)], lines), name), name)
            break
    else:
        raise file_error(name, "holds no pattern")
    if not rows and not stated:
        raise file_error(name, "holds no pattern")
    if any(not 0 <= size <= MAX_SIDE for size in stated.values()):
        stated = {}
    cells = _grid(rows, int(stated.get("y", 0)), int(stated.get("x", 0)))
    return Pattern(cells, rule or None, name, origin)


def _header(line: str, name: str, number: int) -> tuple[dict[str, float], str | None]:
    sizes = {}
    position = 0
    while field := _SIZE_FIELD.match(line, position):
        sizes[field[1].lower()] = float(field[2])  # Unlike int, float takes any number of digits.
        position = field.end()
    rule = _RULE_FIELD.match(line, position)
    if not rule and position < len(line):
        cause = f"expected a header such as 'x = 3, y = 3, rule = B3/S23', not {reprlib.repr(line)}"
        raise file_error(name, cause, number)
    return sizes, rule[1] if rule else None


def _runs(lines: Iterable[tuple[int, str]], name: str) -> Iterator[tuple[int, int, str]]:
    """Yield (line number, count, tag). A line may break inside a count or a tag."""
    digits = tag = ""
    number = 0
    for number, line in lines:
        if line.startswith("#"):
            continue
        for character in "".join(line.split()):
            if tag and tag + character not in _STATES:  # it was a letter of its own
                yield number, _count(digits, tag, name, number), tag
                digits = tag = ""
            if character in "0123456789":
                digits += character
                if len(digits) > 9:
                    raise file_error(name, _TOO_LARGE, number)
            elif character in "pqrstuvwxy":
                tag = character
            elif character == "!":
                return
            else:
                tag += character
                if tag != "$" and tag not in _STATES:
                    cause = f"expected b, o, $ or a state (., A to X), not {tag!r}"
                    raise file_error(name, cause, number)
                yield number, _count(digits, tag, name, number), tag
                digits = tag = ""
    if tag:
        yield number, _count(digits, tag, name, number), tag
    elif digits:
        raise file_error(name, f"ends in the middle of a run, at {digits!r}", number)


def _count(digits: str, tag: str, name: str, number: int) -> int:
    if digits and not int(digits):
        raise file_error(name, f"{digits + tag!r} has a count of zero", number)
    return int(digits or 1)


def _rows(runs: Iterable[tuple[int, int, str]], name: str) -> dict[int, bytes]:
    rows: dict[int, bytes] = {}
    y, row = 0, b""
    for number, count, tag in runs:
        if tag == "$":
            y, row = y + count, b""
        elif y >= MAX_SIDE or len(row) + count > MAX_SIDE:
            raise file_error(name, _TOO_LARGE, number)
        else:
            rows[y] = row = row + _STATES[tag].to_bytes() * count
    return rows


def _parse_cells(text: str, name: str) -> Pattern:
    rows: dict[int, bytes] = {}
    y = margin = 0
    for number, line in numbered_lines(text):
        row = line.lstrip()
        if row.startswith("!") or not (row or rows):
            continue
        if row:
            if stray := _NOT_PLAIN_CELL.search(row):
                cause = f"expected . (dead), O or * (alive), not {stray[0]!r}"
                raise file_error(name, cause, number)
            if rows and len(line) - len(row) != margin:
                raise file_error(name, "is indented unevenly; write dead cells as dots", number)
            if y >= MAX_SIDE or len(row) > MAX_SIDE:
                raise file_error(name, _TOO_LARGE, number)
            margin = len(line) - len(row)
            rows[y] = row.encode().translate(_PLAIN_STATES)
        y += 1
    if not rows:
        raise file_error(name, "holds no pattern")
    return Pattern(_grid(rows), None, name)


def _parse_life(text: str, name: str) -> Pattern:
    """Life 1.05 has blocks of dots and stars, each at a `#P x y`. Life 1.06 lists coordinates."""
    rule, x, y = None, 0, 0
    rows: dict[int, int] = {}  # bit n is the cell at `left + n`
    left = right = top = bottom = 0
    for number, line in numbered_lines(text.lower()):
        line = line.lstrip()
        if line.startswith("#r"):
            rule = line[2:].strip().upper()
        elif line.startswith("#p"):
            x, y = _place(line[2:] or "0 0", name, number)
        if line.startswith("#") or not line:
            continue
        if _NOT_PLAIN_CELL.search(line):
            (x, y), line = _place(line, name, number), "*"
        if marks := line.strip("."):
            first = x + line.index(marks)
            if not rows:
                left, right, top, bottom = first, first, y, y
            shift, left = max(left - first, 0), min(left, first)
            right, top, bottom = max(right, first + len(marks)), min(top, y), max(bottom, y + 1)
            if max(right - left, bottom - top) > MAX_SIDE:
                raise file_error(name, _TOO_LARGE, number)
            if shift:
                rows = {place: row << shift for place, row in rows.items()}
            rows[y] = rows.get(y, 0) | int(marks[::-1].translate(_BITS), 2) << first - left
        y += 1
    if not rows:
        raise file_error(name, "holds no pattern")
    states = {
        y - top: f"{row:b}"[::-1].encode().translate(_PLAIN_STATES) for y, row in rows.items()
    }
    return Pattern(_grid(states), rule or None, name)


def _place(text: str, name: str, number: int) -> tuple[int, int]:
    if not (match := _COORDINATES.fullmatch(text)):
        cause = f"expected two coordinates, or a row of . and *, not {reprlib.repr(text)}"
        raise file_error(name, cause, number)
    return int(match[1]), int(match[2])


def _grid(rows: dict[int, bytes], height: int = 0, width: int = 0) -> NDArray[np.int32]:
    """Pad ragged rows with dead cells, to at least `height` x `width` and at least one cell."""
    height = max(height, max(rows, default=0) + 1)
    width = max(width, 1, *map(len, rows.values()))
    cells = np.zeros((height, width), np.int32)
    for y, row in rows.items():
        cells[y, : len(row)] = np.frombuffer(row, np.uint8)
    return cells
