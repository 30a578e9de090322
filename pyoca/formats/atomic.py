"""Write a file whole or not at all, and never over an input."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pyoca.formats.paths import PathLike, as_path, file_error, naming, require_regular, shown


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield an empty file beside `path`, which takes its place if the block succeeds.

    The file has the same extension, for writers that choose a format by it. A symbolic link
    is written through, and a file that is replaced keeps its permissions.
    """
    path = as_path(path)
    target = _real(path)
    check_writable(path)
    temporary = target.with_name(f".pyoca-{secrets.token_hex(8)}{path.suffix}")
    try:
        with naming(path, "written"):
            # Not tempfile, whose files only their owner can read.
            temporary.touch(exist_ok=False)
        yield temporary
        with suppress(OSError):  # There is no old file, or the disk has no permissions.
            shutil.copymode(target, temporary)
        with naming(path, "written"):
            temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def check_writable(path: PathLike) -> None:
    """Refuse now what could not be written later."""
    path = as_path(path)
    with naming(path, "written"):
        _check_target(path, _real(path))


def refuse_overwrite(output: PathLike, inputs: Iterable[PathLike]) -> None:
    """Raise ValueError if `output` is one of `inputs`, by any spelling or link."""
    output = as_path(output)
    for source in map(as_path, [inputs] if isinstance(inputs, str | os.PathLike) else inputs):
        if _same_file(_real(output), _real(source)):
            raise file_error(output, f"would overwrite the input {shown(source)}")


def _real(path: Path) -> Path:
    # Path.resolve raises RuntimeError on a loop of links before Python 3.13.
    return Path(os.path.realpath(path))


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return first == second


def _check_target(path: Path, target: Path) -> None:
    if not target.parent.is_dir():
        raise FileNotFoundError("its folder does not exist")
    with suppress(FileNotFoundError):
        require_regular(path, target.stat().st_mode)
        if not os.access(target, os.W_OK):
            raise PermissionError("it is read-only")
