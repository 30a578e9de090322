"""libsndfile, without its surprises."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import soundfile

MIN_RATE = 1_000
MAX_RATE = 768_000
MAX_CHANNELS = 256

_STDERR = 2
_stderr_lock = threading.Lock()


class Stream(soundfile.SoundFile):  # type: ignore[misc]
    """A sound file that is read or written once, from start to end."""

    def __init__(self, source: Any, *args: Any, **options: Any) -> None:
        if isinstance(source, Path):
            # Absolute, because "-" means standard input; bytes, for names that are not UTF-8.
            name = str(source.absolute())
            source = name if sys.platform == "win32" else os.fsencode(name)
        super().__init__(source, *args, **options)

    def seekable(self) -> bool:
        # Otherwise soundfile seeks after every block, which makes an MP3 click at each one.
        return False


@contextmanager
def muted_stderr() -> Iterator[None]:
    """The MP3 decoder prints its complaints straight to the process's standard error."""
    if sys.__stderr__ is None:  # There is none, and its descriptor may be another file's.
        yield
        return
    with _stderr_lock, Path(os.devnull).open("wb") as nowhere:
        saved = os.dup(_STDERR)
        try:
            os.dup2(nowhere.fileno(), _STDERR)
            yield
        finally:
            os.dup2(saved, _STDERR)
            os.close(saved)
