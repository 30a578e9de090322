"""Snapshots as JSON files, and the arrays inside them."""

import base64
import json
import re
import zlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pyoca.formats.atomic import replacing
from pyoca.formats.paths import PathLike, as_path, file_error, naming, readable_size
from pyoca.formats.text import MEGABYTE, read_text

if TYPE_CHECKING:
    from pyoca.jit import Array

MAX_BYTES = 256 * MEGABYTE
_LONGEST_LIST = 1_024  # a larger array is packed
# Parsed JSON can take 30 times the room of its text, so a large file is counted first.
_SURVEY_FROM = 4 * MEGABYTE
_MAX_PARTS = 2**20  # lists, dictionaries and strings
_MAX_ITEMS = 9 * 2**22  # format 1 wrote every grid as lists, and a Morph of two Coupled has eight
_ESCAPE = re.compile(rb"\\.", re.DOTALL)


def pack(array: "Array") -> Any:
    """JSON data that holds every bit: lists if the array is small, or else compressed bytes."""
    if 0 < array.size <= _LONGEST_LIST and array.dtype.kind in "biuf" and np.isfinite(array).all():
        return array.tolist()
    stored = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
    text = base64.b64encode(zlib.compress(stored.tobytes(), 1)).decode()
    return {"type": array.dtype.name, "shape": list(array.shape), "zlib": text}


def unpack(data: Any, like: "Array", name: str = "an array") -> "Array":
    """A new array of the shape and type of `like`, from what `pack` made or from lists.

    Nothing larger than `like` is allocated. The values may be anything that the type can hold.
    """
    shape = packed_shape(data)
    if shape != like.shape:
        raise ValueError(f"{name} has the shape {shape}, not {like.shape}")
    if isinstance(data, dict):
        return _inflated(data, like, name)
    array = np.empty_like(like, order="C")
    _fill(array, data, name)
    return array


def packed_shape(data: Any) -> tuple[int, ...]:
    """The shape that packed data claims to have."""
    if isinstance(data, dict):
        return tuple(data["shape"][:8])
    shape: list[int] = []
    while isinstance(data, list) and len(shape) < 8:
        shape.append(len(data))
        data = data[0] if data else None
    return tuple(shape)


def _fill(array: "Array", items: Any, name: str) -> None:
    if not isinstance(items, list) or len(items) != len(array):
        raise ValueError(f"{name} must have rows of equal length")
    if array.ndim > 1:
        for row, row_items in zip(array, items, strict=True):
            _fill(row, row_items, name)
        return
    if set(map(type, items)) <= {bool, int, float}:
        try:
            with np.errstate(all="raise", under="ignore"):
                array[:] = items
            if array.dtype.kind in "fc" or array.tolist() == items:
                return
        except (ArithmeticError, ValueError):
            pass
    raise ValueError(f"{name} must hold only numbers of the type {array.dtype.name}")


def _inflated(data: dict[str, Any], like: "Array", name: str) -> "Array":
    if data["type"] != like.dtype.name:
        raise ValueError(f"{name} must be of the type {like.dtype.name}")
    inflater = zlib.decompressobj()
    try:
        raw = inflater.decompress(base64.b64decode(data["zlib"]), like.nbytes + 1)
    except (zlib.error, ValueError, TypeError):
        raw = b""
    if len(raw) != like.nbytes or not inflater.eof:
        raise ValueError(f"the bytes of {name} are damaged")
    return np.frombuffer(raw, like.dtype.newbyteorder("<")).astype(like.dtype).reshape(like.shape)


def write_snapshot(path: PathLike, data: dict[str, Any]) -> None:
    """One line for each part, so that the settings can be read and edited."""
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
    text = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    if len(text) > MAX_BYTES:
        cause = f"would be too large to load: {len(text):,} bytes, and the limit is {MAX_BYTES:,}"
        raise file_error(path, cause)
    with replacing(path) as temporary, naming(as_path(path), "written"):
        temporary.write_bytes(text)


def read_snapshot(path: PathLike) -> Any:
    if _SURVEY_FROM < readable_size(as_path(path)) <= MAX_BYTES:
        _survey(as_path(path))
    text = read_text(path, limit=MAX_BYTES)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise file_error(path, f"is damaged: {error.msg.lower()}", error.lineno) from None
    except (RecursionError, ValueError):
        raise file_error(
            path, "is damaged: it is nested too deeply, or a number is endless"
        ) from None


def _survey(path: Path) -> None:
    """Refuse a file that is cut short or holds far too much, reading a little at a time."""
    parts = items = depth = 0
    quoted, carried = False, b""
    with naming(path, "read"), path.open("rb") as file:
        while chunk := file.read(MEGABYTE):
            chunk = _ESCAPE.sub(b"", carried + chunk.replace(b"\0", b""))  # UTF-16 has zeros
            carried = b"\\" if chunk.endswith(b"\\") else b""
            pieces = chunk.split(b'"')
            bare = b"".join(pieces[quoted::2])
            quoted ^= len(pieces) % 2 == 0
            opened = bare.count(b"[") + bare.count(b"{")
            depth += opened - bare.count(b"]") - bare.count(b"}")
            parts += opened + len(pieces) // 2
            items += bare.count(b",")
            if parts > _MAX_PARTS or items > _MAX_ITEMS:
                raise file_error(path, "is damaged: it holds far more than any snapshot")
    if depth or quoted or not parts:
        raise file_error(path, "is damaged: it is cut short, or its brackets do not match")
