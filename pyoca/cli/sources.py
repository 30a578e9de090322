"""Sound files as the inputs of a command."""

from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from pyoca import checks
from pyoca.cli import console, flags
from pyoca.engine.spec import Spec
from pyoca.formats.paths import PathLike, shown
from pyoca.formats.sndfile import MAX_RATE, MIN_RATE
from pyoca.formats.sound import Samples, SoundReader
from pyoca.objects.wishes import USUAL_RATE

STOCK_GAIN = 0.5  # pyo's recordings are near full scale, and a blend of them would clip

_MOST_KEPT = 2**20  # samples; a shorter loop would spend its time opening the file again


def stock(name: str) -> Path:
    """One of the recordings that pyo ships."""
    pyo = find_spec("pyo")
    path = Path(pyo.origin if pyo and pyo.origin else "").parent / "examples/snds" / name
    if not path.is_file():
        raise FileNotFoundError(f"this copy of pyo has no {path.name}; give a sound with --input")
    return path


def stock_input(spec: Spec, port: str) -> Path:
    """What an input hears if it is given nothing."""
    recordings = spec.view.recordings
    return stock(recordings[flags.ports(spec).index(port) % len(recordings)])


def rate(asked: str | None, paths: list[PathLike]) -> int:
    """The rate that was asked for, or else the one that loses nothing of these files."""
    if asked is not None:
        return checks.integer("sr", asked, MIN_RATE, MAX_RATE)
    with ExitStack() as stack:
        readers = [stack.enter_context(SoundReader(path)) for path in paths]
        return int(max((reader.sr for reader in readers if reader.frames), default=USUAL_RATE))


class Source:
    """A file without an end: after its `frames` comes silence, or with `loop`, the file again."""

    def __init__(self, path: PathLike, sr: float, *, loop: bool = False) -> None:
        self._reader = self._first = SoundReader(path, sr)
        self.name = shown(self._reader.path)
        self.frames, self.channels = self._reader.frames, self._reader.channels
        self._loop = loop and self.frames > 0
        self._kept: Samples | None = None
        self._position = 0
        if self._loop and self.frames * self.channels <= _MOST_KEPT:
            whole = np.zeros((self.frames, self.channels), np.float32)
            self._kept = whole[: self._reader.read_into(whole)]

    def read(self, n: int) -> Samples:
        start, self._position = self._position, self._position + n
        if self._kept is not None:
            return self._kept[np.arange(start, start + n) % len(self._kept)]
        block = np.zeros((n, self.channels), np.float32)
        filled = self._reader.read_into(block)
        if self._loop and filled < n:
            self._reader = SoundReader(self._first.path, self._first.sr)
            self._reader.read_into(block[filled:])
        return block

    def close(self) -> None:
        self._reader.close()

    def report(self) -> None:
        """Say what was wrong with the file."""
        if not self.frames:
            console.warn(f"{self.name} is empty")
        if warning := self._first.warning:
            console.warn(warning)
        if count := self._first.repaired:
            console.warn(f"{self.name}: {count:,} NaN or infinite samples were taken as silence")
