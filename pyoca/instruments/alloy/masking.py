"""Choose between two sounds band by band, in the short-time spectrum.

As in the program of Tavares et al.: a periodic Hann window for analysis and synthesis, centred
in an FFT of twice its length, and a hop of half a frame. The blend is a + mask * (b - a), so
only the difference is transformed.
"""

import math

import numpy as np

from pyoca.dsp import fft
from pyoca.dsp.unit_type import run_unit
from pyoca.dsp.units import FloatRows, SingleRows, Unit, compiled
from pyoca.instruments.alloy.spec import SPACINGS
from pyoca.jit import Array, Floats, Longs, Singles, helper, kernel, unchecked

_LOWEST_LOG_EDGE = 40.0  # Hz; the first band also takes all that is below
_MEL_KNEE = 700.0
_BATCH = 16  # frames: enough for the FFT to fill its vectors, few enough to stay in cache


@unchecked
@kernel("void(f8[::1], i8, f8, f8, f4[::1])", allocates=False)
def _spread(levels: Floats, spacing: int, overlap: float, sr: float, target: Singles) -> None:
    cells, bins = levels.size, target.size
    lowest = min(_LOWEST_LOG_EDGE, sr / 8)
    start = 0
    for cell in range(cells):
        share = (cell + 1) / cells
        if spacing == 0 or cell == cells - 1:
            stop = ((cell + 1) * bins + cells - 1) // cells  # the paper's equation 3
        else:
            if spacing == 1:
                edge = lowest * (sr / 2 / lowest) ** share
            else:
                edge = _MEL_KNEE * ((1 + sr / 2 / _MEL_KNEE) ** share - 1)
            stop = math.ceil(edge / (sr / 2) * (bins - 1))
            stop = min(max(stop, start + 1), bins)  # no band without a bin
        for i in range(start, stop):
            place = (i + 0.5 - start) / (stop - start)
            other = max(cell - 1, 0) if place < 0.5 else min(cell + 1, cells - 1)
            mix = max(0.5 - min(place, 1 - place) / overlap, 0.0) if overlap > 0 else 0.0
            target[i] = levels[cell] + mix * (levels[other] - levels[cell])
        start = stop


@helper
def _follow(mask: Singles, target: Singles, speed: float, parts: Singles) -> None:
    """Move the mask toward its target, and apply it."""
    rest = np.float32(1 - speed)
    for i in range(mask.size):
        left = (mask[i] - target[i]) * rest
        mask[i] = target[i] + (left if abs(left) > np.float32(1e-9) else np.float32(0))
        parts[2 * i] *= mask[i]
        parts[2 * i + 1] *= mask[i]


class Masker(Unit):
    """Blends one channel. Running it over `start` to `stop` blends those frames.

    Frame j has the mask `targets[rows[j]]`. The inputs are a hop longer than the output, and their
    last hop opens the next call.

    Given `pans`, a gain for each speaker and bin, `out` has a row for each speaker. All of the
    blend must then be transformed, and not only the difference.
    """

    kept = ("_mask", "_tails")
    a: Singles
    b: Singles
    targets: SingleRows
    rows: Longs
    pans: SingleRows
    out: SingleRows
    _speed: float
    _analysis: Singles
    _synthesis: Singles
    _mask: Singles
    _tails: SingleRows
    _padded: SingleRows
    _spectra: SingleRows
    _sounds: SingleRows
    _forward: Unit
    _inverse: Unit

    def __init__(self, frame: int, sr: float, batch: int = _BATCH, speakers: int = 0) -> None:
        self.hop, self._sr = frame // 2, sr
        window = 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(frame) / frame)
        self._analysis = window.astype(np.float32)
        self._synthesis = (window / (window**2 + (1 - window) ** 2) / (2 * frame)).astype(
            np.float32
        )
        self._mask = np.zeros(frame + 1, np.float32)
        self._tails = np.zeros((speakers or 1, self.hop), np.float32)
        self.pans = np.zeros((speakers, frame + 1), np.float32)
        batch = max(speakers, 2) if speakers else batch
        self._padded, self._sounds = np.zeros((2, batch, 2 * frame), np.float32)
        self._spectra = np.zeros((batch, 2 * (frame + 1)), np.float32)
        self._forward = fft.forward(self._padded, self._spectra)
        self._inverse = fft.inverse(self._spectra, self._sounds)

    def aim(self, levels: Floats, spacing: str, overlap: float, target: Singles) -> None:
        """Write to `target` how much of b each of the frame + 1 bins should have."""
        _spread(levels, SPACINGS.index(spacing), overlap, self._sr, target)

    def set_smooth(self, seconds: float) -> None:
        self._speed = -math.expm1(-self.hop / (self._sr * seconds)) if seconds else 1.0

    @compiled(fast=True)
    def run(self, start: int, stop: int) -> None:
        a, b, padded, sounds, pans = self.a, self.b, self._padded, self._sounds, self.pans
        analysis, synthesis, speakers = self._analysis, self._synthesis, len(pans)
        spectra, hop = self._spectra, self._tails.shape[1]
        batch = 1 if speakers else len(padded)
        for first in range(start, stop, batch):
            frames = min(batch, stop - first)
            for j in range(frames):
                at = (first + j) * hop
                from_a, from_b, middle = a[at:], b[at:], padded[j, hop:]
                for n in range(2 * hop):
                    middle[n] = (from_b[n] - from_a[n]) * analysis[n]
                for n in range(2 * hop if speakers else 0):
                    padded[1, hop + n] = from_a[n] * analysis[n]
            run_unit(self._forward, 0, 2 if speakers else frames)
            for j in range(frames):
                _follow(self._mask, self.targets[self.rows[first + j]], self._speed, spectra[j])
            for i in range(spectra.shape[1] if speakers else 0):
                blended = spectra[0, i] + spectra[1, i]
                for speaker in range(speakers):
                    spectra[speaker, i] = blended * pans[speaker, i >> 1]
            count = speakers or frames
            run_unit(self._inverse, 0, count)
            for j in range(count):
                row, at = (j, first * hop) if speakers else (0, (first + j) * hop)
                dry, wet, tail = a[at:], self.out[row, at:], self._tails[row]
                early, late, falling = sounds[j, hop:], sounds[j, 2 * hop :], synthesis[hop:]
                share = np.float32(not speakers)
                for n in range(hop):
                    wet[n] = share * dry[n] + tail[n] + early[n] * synthesis[n]
                    tail[n] = late[n] * falling[n]


class LiveMasker(Unit):
    """A `Masker` for blocks of any length. Its output is one frame late.

    A frame takes the `target` that stands when its centre comes in.
    """

    kept = ("target", "_frames", "_ready", "_latched", "_filled")
    masker: Masker
    target: Singles
    _a: Floats
    _b: Floats
    _out: FloatRows
    _frames: SingleRows
    _ready: SingleRows
    _latched: Singles
    _filled: int

    def __init__(self, frame: int, sr: float, a: Floats, b: Floats, out: Floats) -> None:
        masker = self.masker = Masker(frame, sr, 1, len(out) if len(out) > 1 else 0)
        self._a, self._b, self._out = a, b, out
        self.target, self._latched = np.zeros((2, frame + 1), np.float32)
        self._frames = np.zeros((2, frame), np.float32)
        self._ready = masker.out = np.zeros((len(out), frame // 2), np.float32)
        masker.a, masker.b = self._frames
        masker.targets, masker.rows = self._latched[np.newaxis], np.zeros(1, np.int64)

    def state(self) -> dict[str, Array]:
        return super().state() | self.masker.state()

    def run(self, start: int, stop: int) -> None:
        frames, ready, hop = self._frames, self._ready, self._ready.shape[1]
        while start < stop:
            at = self._filled
            for i in range(0 if at else self.target.size):
                self._latched[i] = self.target[i]
            count = min(stop - start, hop - at)
            a, b = self._a[start:], self._b[start:]
            new_a, new_b = frames[0, hop + at :], frames[1, hop + at :]
            for n in range(count):
                new_a[n], new_b[n] = a[n], b[n]
            for row in range(len(ready)):
                out, blended = self._out[row, start:], ready[row, at:]
                for n in range(count):
                    out[n] += blended[n]
            start, self._filled = start + count, (at + count) % hop
            if not self._filled:
                run_unit(self.masker, 0, 1)
                for row in range(2):
                    older, newer = frames[row], frames[row, hop:]
                    for n in range(hop):
                        older[n] = newer[n]
