"""Choose between two sounds band by band, in the short-time spectrum.

As in the program of Tavares et al.: a periodic Hann window for analysis and synthesis, centred
in an FFT of twice its length, and a hop of half a frame. The blend is a + mask * (b - a), so
only the difference is transformed.
"""

import math

import numpy as np
from rocket_fft import c2r, r2c

from pyoca import arrays
from pyoca.jit import Floats, Longs, Singles, kernel

SPACINGS = ("linear", "log", "mel")
_LOWEST_LOG_EDGE = 40.0  # Hz; the first band also takes all that is below
_MEL_KNEE = 700.0
_BATCH = 16  # frames: enough for the FFT to fill its vectors, few enough to stay in cache


@kernel("void(f8[::1], i8, f8, f8, f4[::1])")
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


@kernel("void(f4[::1], f4[::1])")
def _windows(analysis: Singles, synthesis: Singles) -> None:
    for n in range(analysis.size):
        own = 0.5 - 0.5 * math.cos(2 * math.pi * n / analysis.size)
        analysis[n] = own
        synthesis[n] = own / (own**2 + (1 - own) ** 2) / (2 * analysis.size)


@kernel(
    "void(f4[::1], f4[::1], f4[:, ::1], i8[::1], f4, f4[::1], f4[::1], f4[::1], f4[::1], f4[::1])",
    fast=True,
)
def _blend(
    a: Singles, b: Singles, targets: Singles, rows: Longs, speed: float,
    analysis: Singles, synthesis: Singles, mask: Singles, tail: Singles, out: Singles,
) -> None:  # fmt: skip
    hop, batch = tail.size, min(_BATCH, rows.size)
    padded = np.zeros((batch, 4 * hop), np.float32)
    sound = np.empty_like(padded)
    spectra = np.empty((batch, mask.size), np.complex64)
    axes = np.ones(1, np.int64)
    for first in range(0, rows.size, batch):
        count = min(batch, rows.size - first)
        for j in range(count):
            at = (first + j) * hop
            from_a, from_b, middle = a[at:], b[at:], padded[j, hop:]
            for n in range(2 * hop):
                middle[n] = (from_b[n] - from_a[n]) * analysis[n]
        r2c(padded[:count], spectra[:count], axes, True, np.float32(1), 1)
        for j in range(count):
            target, parts = targets[rows[first + j]], spectra[j].view(np.float32)
            for i in range(mask.size):
                left = (mask[i] - target[i]) * (np.float32(1) - speed)
                mask[i] = target[i] + (left if abs(left) > np.float32(1e-9) else np.float32(0))
                parts[2 * i] *= mask[i]
                parts[2 * i + 1] *= mask[i]
        c2r(spectra[:count], sound[:count], axes, False, np.float32(1), 1)
        for j in range(count):
            at = (first + j) * hop
            dry, wet, early, late = a[at:], out[at:], sound[j, hop:], sound[j, 2 * hop :]
            falling = synthesis[hop:]
            for n in range(hop):
                wet[n] = dry[n] + tail[n] + early[n] * synthesis[n]
                tail[n] = late[n] * falling[n]


class Masker:
    """Blends one channel, a whole number of hops at a time."""

    def __init__(self, frame: int, sr: float) -> None:
        self.hop, self._sr = frame // 2, sr
        self._analysis, self._synthesis = np.empty((2, frame), np.float32)
        _windows(self._analysis, self._synthesis)
        self._mask = arrays.zeros(frame + 1, np.float32)
        self._tail = arrays.zeros(self.hop, np.float32)

    def aim(self, levels: Floats, spacing: str, overlap: float, target: Singles) -> None:
        """Write to `target` how much of b each of the frame + 1 bins should have."""
        _spread(levels, SPACINGS.index(spacing), overlap, self._sr, target)

    def process(
        self, a: Singles, b: Singles, targets: Singles, rows: Longs, smooth: float, out: Singles
    ) -> None:
        """Blend len(rows) frames, of which frame j has the mask `targets[rows[j]]`.

        The inputs are a hop longer than `out`, and their last hop opens the next call.
        """
        speed = -math.expm1(-self.hop / (self._sr * smooth)) if smooth else 1.0
        _blend(
            a, b, targets, rows, speed, self._analysis, self._synthesis, self._mask, self._tail, out
        )


@kernel("void(f8[::1], f8[::1], i8, f4[:, ::1], f4[::1], f8[::1])")
def _exchange(a: Floats, b: Floats, at: int, frames: Singles, ready: Singles, out: Floats) -> None:
    for n in range(out.size):
        frames[0, ready.size + at + n], frames[1, ready.size + at + n] = a[n], b[n]
        out[n] = ready[at + n]


class LiveMasker:
    """A `Masker` for blocks of any length. Its output is one frame late."""

    def __init__(self, frame: int, sr: float) -> None:
        self._masker = Masker(frame, sr)
        self._frames = arrays.zeros((2, frame), np.float32)
        self._ready = arrays.zeros(frame // 2, np.float32)
        self._targets = arrays.zeros((1, frame + 1), np.float32)
        self._rows = arrays.zeros(1, np.int64)
        self._filled = 0

    def process(
        self, a: Floats, b: Floats, levels: Floats, spacing: str, overlap: float, smooth: float,
        out: Floats,
    ) -> None:  # fmt: skip
        hop, start = self._masker.hop, 0
        while start < out.size:
            if not self._filled:  # this sample is the centre of the next frame
                self._masker.aim(levels, spacing, overlap, self._targets[0])
            stop = min(out.size, start + hop - self._filled)
            span = slice(start, stop)
            _exchange(a[span], b[span], self._filled, self._frames, self._ready, out[span])
            self._filled, start = (self._filled + stop - start) % hop, stop
            if not self._filled:
                first, second = self._frames
                self._masker.process(first, second, self._targets, self._rows, smooth, self._ready)
                arrays.copy_into(first[hop:], first)
                arrays.copy_into(second[hop:], second)
