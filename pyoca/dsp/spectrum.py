"""Sum sinusoids in the spectrum, where each costs a few vectors however long it lasts.

This is a non-uniform FFT. Each sinusoid is spread over the eight bins around its frequency, the
bins are transformed together, and the taper that the spreading causes is divided out. Only the
middle half of the transform is used, where the error is below -100 dB.

A channel has two sums, because all amplitudes approach their targets at one rate. One holds the
targets and the other the distances from them, so the decay is applied once, to the second sum.
"""

from typing import Any

import numpy as np

from pyoca.dsp.curves import BEND, CHUNK, DECAY, SUMS, Chunk
from pyoca.dsp.fft import Inverse
from pyoca.dsp.partials import speakers, wrapped
from pyoca.dsp.simd import (
    DEGREE,
    LANES,
    aligned,
    at,
    load,
    polynomial,
    sine,
    splat,
    splat_pair,
    store,
    total,
)
from pyoca.dsp.unit_type import run_unit
from pyoca.jit import Array, Singles, helper

SAMPLES = 1024
POINTS = 2 * SAMPLES
ROW = POINTS + 2 * LANES  # floats in a spectrum
TAPS = LANES  # samples around a place between samples
HIGHEST_BETWEEN = 0.275  # turns a sample that those taps can follow
_BELOW = 3  # bins that a sinusoid reaches under its own, and so under bin 0
_FIRST = SAMPLES // 2
_STRIDE = 13

# Cosines are added in batches, which have these rows.
BATCH = CHUNK
PITCH, PHASE, HELD, FADING, PLACE = range(5)
BATCH_ROWS = 5
_OFFSET, _PAIRS, PREPARED = 0, BATCH, 3 * BATCH  # in the floats that are worked out from a batch


def _fit(shape: Any, offsets: Array) -> Array:
    """The shape at each offset from a place, as a polynomial of that place from -0.5 to 0.5."""
    places = 0.5 * np.cos(np.linspace(0, np.pi, 32))
    return np.polyfit(places, shape(offsets - 0.5 - places[:, None]), DEGREE)


def _bell(distance: Array) -> Array:
    """The exponential of a semicircle, which leaks very little for its width."""
    return np.asarray(np.exp(18.4 * (np.sqrt(1 - (distance / 4) ** 2) - 1)))


def _low_pass(distance: Array) -> Array:
    return np.asarray(np.sinc(distance) * np.i0(11 * np.sqrt(1 - (distance / 8) ** 2)) / np.i0(11))


def _design() -> tuple[Singles, Singles]:
    """The weights of the bins' real and imaginary parts, and the inverse of their taper."""
    bins = np.arange(8) - _BELOW
    weights = _fit(_bell, bins)
    weights[:, 1::2] *= -1  # negating every other bin moves the sound to the transform's middle
    times = (np.arange(SAMPLES) - SAMPLES // 2) / POINTS
    taper = 2 * (np.cos(2 * np.pi * np.outer(times, bins)) * _bell(bins)).sum(axis=1)
    return weights.repeat(2).astype(np.float32), (1 / taper).astype(np.float32)


_WEIGHTS, _LIFT = _design()
_TAPS = _fit(_low_pass, np.arange(TAPS) - (TAPS // 2 - 1)).astype(np.float32).ravel()


def make(channels: int) -> tuple[Singles, Singles, Inverse]:
    """Empty spectra, their sounds, and the transform from the first to the second."""
    size = 2 * channels * ROW
    spectra, sounds = aligned(size + 2 * _BELOW), aligned(size)
    from_bin_0 = spectra[2 * _BELOW :].reshape(-1, ROW)
    return spectra, sounds, Inverse(POINTS, from_bin_0, sounds.reshape(-1, ROW))


@helper
def _prepare(bank: Any, count: int) -> None:
    """Work out each cosine's bin, its place in that bin, and its phase. All this is in vectors."""
    batch, work, owns = bank._batch, bank._prepared, bank._indices
    for n in range(count):
        k = at(n)
        pitch = batch[PITCH, k]
        own = np.floor(pitch * POINTS)
        middle = batch[PHASE, k] + pitch * (SAMPLES // 2) + 0.5 * (own - _BELOW)
        owns[k], work[at(_OFFSET + n)] = np.int32(own), pitch * POINTS - own - 0.5
        work[at(_PAIRS + 2 * n)] = wrapped(middle + 0.25)
        work[at(_PAIRS + 2 * n + 1)] = wrapped(middle)
    for n in range(_PAIRS, _PAIRS + 2 * count, LANES):
        store(work, n, sine(load(work, n)))


@helper
def _add_bins(spectra: Singles, first: int, bins: Any, held: float, fading: float) -> None:
    store(spectra, first, load(spectra, first) + splat(held) * bins)
    store(spectra, first + ROW, load(spectra, first + ROW) + splat(fading) * bins)


@helper
def add(bank: Any, count: int) -> None:
    """Add the first cosines of the bank's batch. Their pitches are from 0 to 0.5."""
    _prepare(bank, count)
    batch, work, owns, spectra = bank._batch, bank._prepared, bank._indices, bank._spectra
    # Neighbours share bins, and a vector is slow to read just after part of it was written.
    for start in range(_STRIDE):
        for n in range(start, count, _STRIDE):
            k = at(n)
            first, held, fading = 2 * owns[k], batch[HELD, k], batch[FADING, k]
            bins = polynomial(_WEIGHTS, splat(work[at(_OFFSET + n)]))
            bins = bins * splat_pair(work, _PAIRS + 2 * n)
            if batch[PLACE, k]:
                near, far, near_gain, far_gain = speakers(bank, batch[PLACE, k])
                _add_bins(spectra, first + 2 * far * ROW, bins * far_gain, held, fading)
                first, bins = first + 2 * near * ROW, bins * near_gain
            _add_bins(spectra, first, bins, held, fading)


@helper
def transform(bank: Any) -> None:
    """Turn the spectra into `SAMPLES` samples of sound, and clear them."""
    spectra, sounds = bank._spectra, bank._sounds
    for zero in range(2 * _BELOW, sounds.size, ROW):
        for k in range(0, 2 * _BELOW + 1, 2):  # negative frequencies fold back
            spectra[at(zero + k)] += spectra[at(zero - k)]
            spectra[at(zero + k + 1)] -= spectra[at(zero - k + 1)]
    run_unit(bank._inverse, 0, 2 * bank._channels)
    for row in range(0, sounds.size, ROW):
        for n in range(0, ROW, LANES):
            store(spectra, row + n, splat(0))
        for n in range(0, SAMPLES, LANES):
            store(sounds, row + _FIRST + n, load(sounds, row + _FIRST + n) * load(_LIFT, n))


@helper
def read(bank: Any, start: int, size: int, decay: float) -> None:
    """Add the samples from `start` to the sums."""
    sounds, work = bank._sounds, bank._work
    for channel in range(bank._channels):
        held, to = 2 * channel * ROW + _FIRST + start, SUMS + channel * CHUNK
        for n in range(0, size, LANES):
            fading = load(sounds, held + ROW + n) * (splat(decay) * load(work, DECAY + n))
            store(work, to + n, load(work, to + n) + load(sounds, held + n) + fading)


@helper
def read_between(bank: Any, start: float, per_turn: float, chunk: Chunk, decay: float) -> None:
    """The same at a speed that follows the pitch, which bends all the partials together."""
    sounds, work = bank._sounds, bank._work
    for n in range(chunk.size):
        place = start + (n * chunk.pitch + work[at(BEND + n)]) * per_turn
        whole = np.int64(place)
        taps = polynomial(_TAPS, splat(place - whole - 0.5))
        left = splat(decay * work[at(DECAY + n)])
        for channel in range(bank._channels):
            held = 2 * channel * ROW + _FIRST + whole - (TAPS // 2 - 1)
            near = load(sounds, held) + left * load(sounds, held + ROW)
            work[at(SUMS + channel * CHUNK + n)] += total(near * taps)
