"""The folder whose files a message may name."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pyoca import checks
from pyoca.engine.spec import Spec
from pyoca.formats.paths import PathLike, as_path, file_error, names_file, readable_size, shown
from pyoca.formats.sound import SoundReader
from pyoca.osc import limits


class Media:
    """Unless it is `confined`, a message may name any file, of any size."""

    def __init__(self, folder: PathLike | None, *, confined: bool = True) -> None:
        self._is_confined = confined
        self._root = None if folder is None else Path(os.path.realpath(as_path(folder)))
        if folder is not None and not as_path(folder).is_dir():
            raise NotADirectoryError(f"{shown(folder)}: media must be a folder that exists")

    def find(self, name: str) -> Path:
        """Where a file is, or would be, once links are followed."""
        if self._root is None:
            raise file_error(name, "the server opens no files unless it is given a --media folder")
        if not self._is_confined:
            return self._root / as_path(name)
        path = Path(os.path.realpath(self._root / name))
        if not path.is_relative_to(self._root):
            raise file_error(name, "is outside the media folder")
        return path

    def text_file(self, name: str) -> Path:
        """Parsing holds the interpreter, so a large file would be heard as a gap."""
        path = self.find(name)
        if self._is_confined and (size := readable_size(path)) > limits.TEXT_FILE_BYTES:
            cause = f"is too large: {size:,} bytes, and the limit is {limits.TEXT_FILE_BYTES:,}"
            raise file_error(name, cause)
        return path

    def confine(self, spec: Spec, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values, with the full path in place of each word that would be opened as a file."""
        confined = dict(values)
        for name, value in values.items():
            if spec.parameter(name).files:
                find = self.find if name in spec.remote.sound_files else self.text_file
                confined[name] = _with_paths(value, find)
        return confined

    def private(self, text: str) -> str:
        """The text without the folder's own place, which is no business of a client's."""
        return text.replace(os.path.join(self._root, ""), "") if self._root else text  # noqa: PTH118


def _with_paths(value: Any, find: Callable[[str], Path]) -> Any:
    if checks.is_sequence(value):
        return [_with_paths(word, find) for word in value]
    return str(find(value)) if names_file(value) else value


def seconds(path: PathLike) -> float:
    """The length of all a sound's channels, read from its header."""
    with SoundReader(path) as reader:
        length = reader.frames / reader.sr
        if length > limits.FILE_SECONDS:
            cause = f"is too long: {length:,.1f} s, and the limit is {limits.FILE_SECONDS} s"
            raise file_error(path, cause)
        return length * reader.channels
