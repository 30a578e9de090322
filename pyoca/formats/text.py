"""Decode text files, whichever editor saved them."""

import codecs
import re
from collections.abc import Iterator

from pyoca.formats.paths import PathLike, as_path, file_error, naming, readable_size

MEGABYTE = 2**20

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLED = 2**16
_DOS_END_OF_FILE = "\x1a"


def read_text(path: PathLike, *, limit: int) -> str:
    """The text of a file of at most `limit` bytes, with every line break as a line feed."""
    return decoded(read_bytes(path, limit=limit), as_path(path))


def read_bytes(path: PathLike, *, limit: int) -> bytes:
    path = as_path(path)
    size = readable_size(path)
    if size > limit:
        raise file_error(path, f"is too large: {size:,} bytes, and the limit is {limit:,}")
    with naming(path, "read"), path.open("rb") as file:
        return file.read(size)


def decoded(data: bytes, path: PathLike) -> str:
    """The text that these bytes hold. An error names `path`."""
    try:
        text = _decode(data)
    except UnicodeDecodeError:
        raise file_error(path, "is not a text file, or is damaged") from None
    # Old scale archives have a stray control byte here and there. Other data is full of them.
    if "\0" in text or len(_CONTROL.findall(text, 0, _SAMPLED)) > 1 + len(text[:_SAMPLED]) // 20:
        raise file_error(path, "is not a text file")
    if text.startswith("{\\rtf"):
        raise file_error(path, "is rich text (RTF); save it as plain text")
    return tidy(text)


def tidy(text: str) -> str:
    """Drop the marks that editors put around text, and end lines with a line feed."""
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    # CR CR LF is what a second conversion to Windows line ends leaves.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines without trailing space, from 1. Lazy, so a file of line breaks costs no memory."""
    for number, match in enumerate(re.finditer(r".*\n|.+", text), 1):
        yield number, match[0].rstrip()


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data:
        # Unmarked UTF-16: the high byte of each ASCII character is zero.
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) > len(data) // 8:
            return data.decode("utf-16-be" if even > odd else "utf-16-le")
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")
