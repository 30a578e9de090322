"""What can be wired to an input: another object, a channel of the sound card, or a file."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyo

from pyoca.formats.paths import file_error
from pyoca.formats.sound import read_sound
from pyoca.jit import Floats
from pyoca.objects import nodes


class Source:
    """Attributes:
    word: How a message names it.
    seconds: How much sound it holds in memory.
    replaced: The value that the parameter has without it.
    """

    def __init__(self, word: str | int, signal: Any, *, is_object: bool = False) -> None:
        self.word, self.signal, self.is_object = word, signal, is_object
        self.seconds = 0.0
        self.replaced: Any = None

    def close(self) -> None:
        """Stop whatever was made for it alone."""


class Mixdown(Source):
    """An object that is placed around speakers, of which an input would hear only the first."""

    def __init__(self, word: str, sound: Any) -> None:
        super().__init__(word, pyo.Mix(sound, mul=len(sound) ** -0.5), is_object=True)

    def close(self) -> None:
        self.signal.stop()


class Loop(Source):
    """A file, mixed to mono. Filling a pyo table with it would hold the GIL for many blocks."""

    def __init__(self, word: str, path: Path, sr: float, block: int) -> None:
        samples = read_sound(path, sr)[0].mean(axis=1, dtype=np.float64)
        if not samples.size:
            raise file_error(path, "is empty")
        unrolled = np.concatenate([samples, np.resize(samples[:block], block)])
        self._table = nodes.Table.take(block)
        self._filler = nodes.caller(partial(_fill, unrolled, [0], self._table))
        super().__init__(word, pyo.Dummy([nodes.scanner(self._table)]))
        self.seconds = samples.size / sr
        self._filler.play()

    def close(self) -> None:
        self._filler.stop()
        self.signal.stop()
        self._table.give_back()


def _fill(unrolled: Floats, position: list[int], table: nodes.Table) -> None:
    start, block = position[0], table.samples.size
    nodes.write(unrolled[start : start + block], table.samples)
    position[0] = (start + block) % (unrolled.size - block)
