"""Read sound files at any rate, a block at a time or whole."""

import logging
import math
from typing import Self

import numpy as np
import soxr

from pyoca.checks import integer, number
from pyoca.formats.paths import PathLike, as_path, file_error, readable_size, shown
from pyoca.formats.sndfile import MAX_RATE, MIN_RATE
from pyoca.formats.sound_decoder import BLOCK_SAMPLES, Decoder, Samples
from pyoca.formats.sound_writer import SoundWriter, writing_sound

__all__ = ["Samples", "SoundReader", "SoundWriter", "read_sound", "writing_sound"]

MAX_LOADED_SAMPLES = 2**29

_RATE_OF_NOTHING = 44_100


class SoundReader:
    """Stream a sound file at the rate `sr`, or at its own, in constant memory.

    `frames` is the length that the file promises, at that rate; a truncated file may run out
    sooner. `repaired` counts the NaN and infinite samples that have been replaced by zero.
    """

    def __init__(self, path: PathLike, sr: float | None = None) -> None:
        self.path = as_path(path)
        if sr is not None:
            sr = number("sr", sr, MIN_RATE, MAX_RATE)
        # A file of no bytes is how libsndfile itself writes an empty FLAC or MP3.
        self._file = self._decoder = Decoder(self.path) if readable_size(self.path) else None
        own_rate: int = _RATE_OF_NOTHING if self._file is None else self._file.sr
        self.sr: float = own_rate if sr is None else sr
        self.channels: int = 1 if self._file is None else self._file.channels
        self.repaired = 0
        self._ready = np.zeros((0, self.channels), np.float32)
        # Smaller when upsampling, so that a resampled block is no larger than any other.
        self._block = max(16, int(BLOCK_SAMPLES / self.channels * min(1, own_rate / self.sr)))
        self._resampler = None
        if self.sr != own_rate:
            self._resampler = soxr.ResampleStream(own_rate, self.sr, self.channels)
        own_frames = 0 if self._file is None else self._file.frames
        self.frames = math.floor(own_frames * self.sr / own_rate + 0.5)

    @property
    def warning(self) -> str | None:
        """If some of the sound may be missing: why, and how much there is. Ask after reading."""
        if self._decoder is None or self._decoder.flaw is None:
            return None
        seconds = self._decoder.frames / self._decoder.sr
        return f"{shown(self.path)} {self._decoder.flaw}; {seconds:,.2f} s of sound were read"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
            self._file = None

    def read(self, n: int) -> Samples:
        """The next `n` frames, shaped (n, channels), with zeros after the end."""
        block = np.zeros((integer("n", n, 0), self.channels), np.float32)
        self.read_into(block)
        return block

    def read_into(self, block: Samples) -> int:
        """Fill `block` as far as the sound lasts, and return the number of frames filled."""
        filled = 0
        while filled < len(block) and (len(self._ready) or self._file is not None):
            if not len(self._ready):
                self._ready = self._next_block()
            count = min(len(block) - filled, len(self._ready))
            block[filled : filled + count] = self._ready[:count]
            self._ready = self._ready[count:]
            filled += count
        return filled

    def _next_block(self) -> Samples:
        assert self._file is not None
        block = self._file.read(self._block)
        # Before resampling, which would spread one NaN over its whole window.
        broken = ~np.isfinite(block)
        self.repaired += int(np.count_nonzero(broken))
        block[broken] = 0
        last = not len(block)
        if last:
            self.close()
        if self._resampler is not None:
            block = self._resampler.resample_chunk(block, last=last)
        return block


def read_sound(
    path: PathLike, sr: float | None = None, *, most_seconds: float = 600
) -> tuple[Samples, float]:
    """A whole file's samples, shaped (frames, channels), and their rate. A flaw is logged."""
    with SoundReader(path, sr) as reader:
        seconds = reader.frames / reader.sr
        if seconds > most_seconds:
            cause = f"is too long: {seconds:,.1f} s, and the limit is {most_seconds:,g} s"
            raise file_error(reader.path, cause)
        size = reader.frames * reader.channels
        if size > MAX_LOADED_SAMPLES:
            cause = f"is too large: {size:,} samples, and the limit is {MAX_LOADED_SAMPLES:,}"
            raise file_error(reader.path, cause)
        samples = np.zeros((reader.frames, reader.channels), np.float32)
        samples = samples[: reader.read_into(samples)]
        if reader.warning:
            logging.getLogger("pyoca").warning(reader.warning)
        return samples, reader.sr
