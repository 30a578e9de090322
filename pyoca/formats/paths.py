"""Check the paths that people give, and name them in one-line errors."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pyoca.checks import refusal

PathLike = str | os.PathLike[str]


def as_path(path: object) -> Path:
    text = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(text, str):
        raise TypeError(refusal("path", "a str or a Path", path))
    if not text or "\0" in text:
        raise ValueError(refusal("path", "a file's name", text))
    # Path.expanduser would raise for a name such as "~draft.wav".
    return Path(os.path.expanduser(text))  # noqa: PTH111


def names_file(value: object) -> bool:
    """Whether a value is a path, and not a name or a number: it has a folder or an extension."""
    if not isinstance(value, str):
        return isinstance(value, os.PathLike)
    if re.fullmatch(r"[xX\d.|_ -]+", value):  # a typed rhythm, such as "x..x"
        return False
    return bool(re.search(r"[/\\]|\.\d*[^\W\d]\w*$", value))


def shown(name: PathLike) -> str:
    """The name, quoted if it holds a line break or anything else that cannot be printed."""
    text = os.fspath(name)
    return text if text.isprintable() else repr(text)


def file_error(name: PathLike, cause: str, line: int | None = None) -> ValueError:
    place = shown(name) if line is None else f"{shown(name)}, line {line}"
    return ValueError(f"{place}: {cause}")


@contextmanager
def naming(path: Path, action: str) -> Iterator[None]:
    """Reword the system's errors as "NAME: cannot be ACTION: cause", keeping their class."""
    try:
        yield
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise type(error)(f"{shown(path)}: cannot be {action}: {cause}") from None


def require_regular(path: Path, mode: int) -> None:
    if stat.S_ISDIR(mode):
        raise file_error(path, "is a folder, not a file")
    if not stat.S_ISREG(mode):
        raise file_error(path, "is a pipe or a device, not a file")


def readable_size(path: Path) -> int:
    """The size in bytes of a file, once it is known to be regular and readable."""
    with naming(path, "read"):
        status = path.stat()
        # Before opening, because opening a pipe waits for a writer.
        require_regular(path, status.st_mode)
        path.open("rb").close()
    return status.st_size
