"""Transforms of real sound, in a few short loops.

A block that follows a pause finds the caches cold. A general library then takes eight times its
usual time, since it has so much code to fetch. So it gets only unusual lengths and large batches.
"""

from functools import cache
from typing import Any

import numpy as np
from rocket_fft import c2r, r2c

from pyoca.dsp.simd import LANES, aligned, at, load, splat, store
from pyoca.dsp.unit_type import run_unit
from pyoca.dsp.units import ComplexRows, LongRows, SingleRows, Unit, compiled
from pyoca.jit import Array, Longs, Singles, helper

_SINE_OF_A_THIRD = 0.75**0.5
_MANY_ROWS = 8  # the library fills its vectors with so many, and is then the quicker
_AXES = np.ones(1, np.int64)


def suits(length: int) -> bool:
    power = length // 3 if length % 3 == 0 else length
    return power >= 2 * LANES and not power & (power - 1)


def _roots(turns: Array) -> Singles:
    """All the real parts of these backward turns, then all the imaginary ones."""
    roots = aligned(2 * turns.size)
    roots[: turns.size], roots[turns.size :] = np.cos(2 * np.pi * turns), -np.sin(2 * np.pi * turns)
    return roots


def _passes(rows: int, width: int, order: int) -> list[tuple[int, int, int, int]]:
    """For each pass down the columns: radix, butterflies, width, and the step between its roots."""
    if rows == 1:
        return []
    radix = 2 if rows % 3 else 3
    return [
        (radix, rows // radix, width, order // rows),
        *_passes(rows // radix, width * radix, order),
    ]


@cache
def _plan(size: int) -> tuple[Longs, Singles, Singles, Singles]:
    rows = size // LANES
    first, second = _passes(rows, LANES, size), _passes(LANES, rows + -rows % LANES, size)
    between = np.outer(np.arange(rows), np.arange(LANES)).ravel()
    turns = np.arange(size) / size, between / size, np.arange(size + 1) / (2 * size)
    return np.array([*first, (0, 0, 0, 0), *second]), *map(_roots, turns)  # type: ignore[return-value]


@helper
def _store_turned(work: Singles, to: int, side: int, real: Any, imaginary: Any, root: Any) -> None:
    store(work, to, real * root[0] - imaginary * root[1])
    store(work, to + side, real * root[1] + imaginary * root[0])


class _Complex(Unit):
    """A transform of `size` points, seen as rows of 16. Its work is all done down columns.

    `work` has four parts of `side` floats: real and imaginary parts, twice. The input is in the
    first two, and the output begins at `result`.
    """

    size: int
    side: int
    result: int
    work: Singles
    halves: Singles  # the roots that join the two halves of a real transform
    _passes: LongRows
    _roots: Singles
    _between: Singles

    def __init__(self, length: int) -> None:
        if not suits(length):
            raise ValueError(
                f"cannot transform {length} samples: use 32 or 96 times a power of two"
            )
        self.size = size = length // 2
        self._passes, self._roots, self._between, self.halves = _plan(size)
        self.side = size + -size % LANES**2 + 3 * LANES  # so that the parts share no cache lines
        self.work = aligned(4 * self.side)

    def run(self, start: int, stop: int) -> None:
        work, roots, size, side, passes = self.work, self._roots, self.size, self.side, self._passes
        rows, source, target = size // LANES, 0, 2 * side
        wide = (rows + LANES - 1) // LANES * LANES
        for index in range(passes.shape[0]):
            i = at(index)
            radix, count, width, step = passes[i, 0], passes[i, 1], passes[i, 2], passes[i, 3]
            apart = count * width
            for p in range(count):
                root = splat(roots[at(p * step)]), splat(roots[at(size + p * step)])
                a, to = source + p * width, target + radix * p * width
                for n in range(0, width if radix == 2 else 0, LANES):
                    ar, ai = load(work, a + n), load(work, a + n + side)
                    br, bi = load(work, a + n + apart), load(work, a + n + apart + side)
                    store(work, to + n, ar + br)
                    store(work, to + n + side, ai + bi)
                    _store_turned(work, to + n + width, side, ar - br, ai - bi, root)
                if radix == 3:  # only ever the first pass, which is one vector wide
                    ar, ai = load(work, a), load(work, a + side)
                    br, bi = load(work, a + apart), load(work, a + apart + side)
                    cr, ci = load(work, a + 2 * apart), load(work, a + 2 * apart + side)
                    store(work, to, ar + br + cr)
                    store(work, to + side, ai + bi + ci)
                    ar, ai = ar - splat(0.5) * (br + cr), ai - splat(0.5) * (bi + ci)
                    dr, di = (
                        splat(_SINE_OF_A_THIRD) * (bi - ci),
                        splat(_SINE_OF_A_THIRD) * (cr - br),
                    )
                    _store_turned(work, to + width, side, ar + dr, ai + di, root)
                    root = splat(roots[at(2 * p * step)]), splat(roots[at(size + 2 * p * step)])
                    _store_turned(work, to + 2 * width, side, ar - dr, ai - di, root)
            if not radix:  # between the two sets of passes, rows become columns
                for a in range(source, source + size, LANES):
                    root = load(self._between, a - source), load(self._between, a - source + size)
                    _store_turned(work, a, side, load(work, a), load(work, a + side), root)
                for part in range(0, 2 * side, side):
                    for row in range(rows):
                        a, to = source + part + row * LANES, target + part + row
                        for lane in range(LANES):
                            work[at(to + lane * wide)] = work[at(a + lane)]
            source, target = target, source
        for n in range(size if wide != rows else 0):  # short rows were padded
            a = source + n // rows * wide + n % rows
            work[at(source + n)], work[at(source + side + n)] = work[at(a)], work[at(a + side)]
        self.result = source


class Forward(Unit):
    """Running it transforms rows `start` to `stop`, as `numpy.fft.rfft` does.

    A spectrum is real and imaginary parts in turn. Rows may be longer than is needed.
    """

    _sounds: SingleRows
    _spectra: SingleRows
    _core: _Complex

    def __init__(self, length: int, sounds: Singles, spectra: Singles) -> None:
        self._sounds, self._spectra, self._core = sounds, spectra, _checked(length, sounds, spectra)

    @compiled(fast=True)
    def run(self, start: int, stop: int) -> None:
        core, sounds, spectra = self._core, self._sounds, self._spectra
        work, halves, size, side = core.work, core.halves, core.size, core.side
        for row in range(start, stop):
            for n in range(size):
                work[at(n)] = sounds[at(row), at(2 * n)]
                work[at(side + n)] = sounds[at(row), at(2 * n + 1)]
            run_unit(core, 0, 0)
            real, imaginary, half = core.result, core.result + side, np.float32(0.5)
            work[at(real + size)], work[at(imaginary + size)] = work[at(real)], work[at(imaginary)]
            for k in range(size + 1):
                ar, ai = work[at(real + k)], work[at(imaginary + k)]
                br, bi = work[at(real + size - k)], work[at(imaginary + size - k)]
                wr, wi = halves[at(k)], halves[at(size + 1 + k)]
                spectra[at(row), at(2 * k)] = half * (ar + br + wr * (ai + bi) + wi * (ar - br))
                spectra[at(row), at(2 * k + 1)] = half * (ai - bi + wi * (ai + bi) - wr * (ar - br))


class Inverse(Unit):
    """The way back, which leaves the sound `length` times as large."""

    _sounds: SingleRows
    _spectra: SingleRows
    _core: _Complex

    def __init__(self, length: int, spectra: Singles, sounds: Singles) -> None:
        self._sounds, self._spectra, self._core = sounds, spectra, _checked(length, sounds, spectra)

    @compiled(fast=True)
    def run(self, start: int, stop: int) -> None:
        core, sounds, spectra = self._core, self._sounds, self._spectra
        work, halves, size, side = core.work, core.halves, core.size, core.side
        real, imaginary = 2 * side, 3 * side
        for row in range(start, stop):
            for k in range(size + 1):
                work[at(real + k)] = spectra[at(row), at(2 * k)]
                work[at(imaginary + k)] = spectra[at(row), at(2 * k + 1)]
            work[at(imaginary)] = work[at(imaginary + size)] = 0
            # With its real and imaginary parts exchanged, a transform runs backward.
            for k in range(size):
                ar, ai = work[at(real + k)], work[at(imaginary + k)]
                br, bi = work[at(real + size - k)], work[at(imaginary + size - k)]
                wr, wi = halves[at(k)], halves[at(size + 1 + k)]
                work[at(side + k)] = ar + br - wr * (ai + bi) + wi * (ar - br)
                work[at(k)] = ai - bi + wi * (ai + bi) + wr * (ar - br)
            run_unit(core, 0, 0)
            result = core.result
            for n in range(size):
                sounds[at(row), at(2 * n)] = work[at(result + side + n)]
                sounds[at(row), at(2 * n + 1)] = work[at(result + n)]


def _checked(length: int, sounds: Singles, spectra: Singles) -> _Complex:
    if sounds.shape[1] < length or spectra.shape[1] < length + 2 or len(sounds) != len(spectra):
        raise ValueError(f"the rows are too short or too few to transform {length} samples")
    return _Complex(length)


class _General(Unit):
    """Either way, for any length."""

    _sounds: SingleRows
    _spectra: ComplexRows
    _is_forward: bool

    def __init__(self, sounds: Singles, spectra: Singles, is_forward: bool) -> None:
        self._sounds, self._spectra = sounds, spectra.view(np.complex64)
        self._is_forward = is_forward

    def run(self, start: int, stop: int) -> None:
        sounds, spectra = self._sounds[start:stop], self._spectra[start:stop]
        if self._is_forward:
            r2c(sounds, spectra, _AXES, True, np.float32(1), 1)
        else:
            c2r(spectra, sounds, _AXES, False, np.float32(1), 1)


def forward(sounds: Singles, spectra: Singles) -> Unit:
    """The quickest way to transform these whole rows, which may have any even length."""
    if suits(sounds.shape[1]) and len(sounds) < _MANY_ROWS:
        return Forward(sounds.shape[1], sounds, spectra)
    return _General(sounds, spectra, is_forward=True)


def inverse(spectra: Singles, sounds: Singles) -> Unit:
    if suits(sounds.shape[1]) and len(sounds) < _MANY_ROWS:
        return Inverse(sounds.shape[1], spectra, sounds)
    return _General(sounds, spectra, is_forward=False)
