"""One cycle of a waveform, kept at many bandwidths so that it never aliases."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from pyoca.jit import Array, Floats, Longs, Singles

MAX_HARMONICS = 2048
_INAUDIBLE = 1e-5  # of the strongest harmonic
_IMAGE_POWER = 10 ** (-92 / 10)  # what linear interpolation may add
_BAND_RATIO = 1.12  # of one band's harmonics to the band before


@dataclass(frozen=True, eq=False)
class Wavetable:
    """A waveform, both as tables and as a list of harmonics.

    Attributes:
        wave: Every band's (value, slope) pairs.
        bands: Row n is for a partial with room for n harmonics: where its band starts in `wave`,
            the band's length, and its highest harmonic.
        harmonics: Complex amplitudes, from the fundamental up.
        gains, shifts: The same as cosines: their sizes, and their phases in turns.
    """

    wave: Singles
    bands: Longs
    harmonics: Array
    gains: Singles = field(init=False)
    shifts: Floats = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "gains", np.abs(self.harmonics).astype(np.float32))
        object.__setattr__(self, "shifts", np.angle(self.harmonics) / (2 * np.pi))

    @classmethod
    def from_cycle(cls, samples: Floats) -> Self:
        """The waveform of one cycle, without its offset from zero."""
        harmonics = np.fft.rfft(samples)[1 : (len(samples) + 1) // 2] * 2 / len(samples)
        return cls.from_harmonics(harmonics)

    @classmethod
    def from_sines(cls, amplitudes: Floats) -> Self:
        """Sine harmonics in these proportions, with a peak of 1."""
        harmonics = -1j * amplitudes
        peak = np.abs(_cycle(harmonics, 64 * len(harmonics))).max()
        return cls.from_harmonics(harmonics / (peak or 1))

    @classmethod
    def from_harmonics(cls, harmonics: Array) -> Self:
        strengths = np.abs(harmonics[:MAX_HARMONICS])
        if not strengths.size or not 1e-9 < strengths.max() < 1e9:
            raise ValueError("table must hold a waveform: it is flat, or its values are not finite")
        heard = strengths > _INAUDIBLE * strengths.max()
        harmonics = np.where(heard, harmonics[: heard.size], 0)[: np.flatnonzero(heard)[-1] + 1]
        bands = np.zeros((len(harmonics) + 1, 3), np.int64)
        waves, start, count = [], 0, 1
        while bands[-1, 2] != len(harmonics):
            length = _length(harmonics[:count])
            cycle = _cycle(harmonics[:count], length)
            waves.append(np.column_stack([cycle, np.roll(cycle, -1) - cycle]))
            bands[count:] = start, length, count
            start += length
            count = min(len(harmonics), max(count + 1, int(count * _BAND_RATIO)))
        return cls(np.concatenate(waves).astype(np.float32).reshape(-1), bands, harmonics)


def _cycle(harmonics: Array, length: int) -> Floats:
    return np.fft.irfft(np.concatenate([[0], harmonics]), length) * length / 2


def _length(harmonics: Array) -> int:
    """Enough points. Harmonic h leaves two images, each (h / length) ** 2 times as strong."""
    power = np.abs(harmonics) ** 2
    numbers = np.arange(1.0, len(power) + 1)
    needed = (2 * (power * numbers**4).sum() / (power.sum() or 1) / _IMAGE_POWER) ** 0.25
    return int(2 ** np.ceil(np.log2(max(needed, 4 * len(power)))))


SINE = Wavetable(np.zeros(0, np.float32), np.array([[0, 0, 0], [0, 0, 1]]), np.array([-1j]))
