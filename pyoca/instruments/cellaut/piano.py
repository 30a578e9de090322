"""The built-in piano: a struck string is sixteen decaying sines.

A string is a row of floats. Each sine has a complex amplitude, which stands at the start of a
chunk of 16 samples, and a table of how it turns within a chunk. So a chunk is 32 multiply-adds
of whole vectors, and none waits for the one before.
"""

import math
from typing import Any

import numpy as np

from pyoca.dsp.partials import CEILING
from pyoca.dsp.simd import LANES, load, splat, store
from pyoca.instruments.cellaut.pointers import tail
from pyoca.jit import Singles, helper, kernel

_REAL, _IMAGINARY, _COS, _SIN, _TABLE = (LANES * n for n in range(5))
AMPLITUDES = 2 * LANES  # the floats at the start of a row that change as it rings
STRING = _TABLE + AMPLITUDES * LANES
BATCH = 4 * LANES  # samples that are worked out together

# Twelve overtones, and four of a second, detuned string, which makes it beat.
_NUMBERS = np.arange(LANES) % 12 + 1
_IS_SECOND = np.arange(LANES) >= 12
_DETUNING = np.where(_IS_SECOND, 1.0005, 1.0)
_DAMPING = (0.65 + 0.35 * _NUMBERS) * np.where(_IS_SECOND, 0.4, 1.0)
# The hammer meets the string an eighth of the way along. Mixed signs lower the peak, but octaves
# share theirs, or notes an octave apart would cancel.
_HAMMER = np.abs(np.sin(np.pi * _NUMBERS / 8.3)) * np.where(_IS_SECOND, 0.3, 1.0)
_HAMMER *= np.where(_NUMBERS // (_NUMBERS & -_NUMBERS) % 4 == 1, 1, -1)
_LOG_NUMBERS = np.log(_NUMBERS)


@helper
def strike(string: Any, pitch: float, velocity: float, late: int, sr: float) -> None:
    """Strike `late` samples into a chunk. The peak is below 1, and a harder strike is brighter."""
    frequency = 440 * 2.0 ** ((pitch - 69) / 12)
    stiffness = 1.5e-4 * math.sqrt(frequency / 262)
    fall = (frequency / 262) ** 0.6 / 0.9  # the fundamental's decay, in nepers a second
    weights = 1e-30
    for sine in range(LANES):
        k = _NUMBERS[sine]
        stretch = math.sqrt((1 + stiffness * k * k) / (1 + stiffness))
        turns = frequency * k * stretch * _DETUNING[sine] / sr
        weight, cos, sin = 0.0, 1.0, 0.0
        if turns < CEILING:
            weight = _HAMMER[sine] * math.exp((0.6 * velocity - 2.6) * _LOG_NUMBERS[sine])
            radius = math.exp(-fall * _DAMPING[sine] / sr)
            cos, sin = radius * math.cos(math.tau * turns), radius * math.sin(math.tau * turns)
        weights += abs(weight)
        real, imaginary = 1.0, 0.0
        for n in range(LANES):
            if n == late:  # wind it back to the chunk's start
                scale = weight / (real * real + imaginary * imaginary)
                string[_REAL + sine] = scale * real
                string[_IMAGINARY + sine] = -scale * imaginary
            real, imaginary = real * cos - imaginary * sin, real * sin + imaginary * cos
            string[_TABLE + LANES * (_REAL + sine) + n] = imaginary
            string[_TABLE + LANES * (_IMAGINARY + sine) + n] = real
        string[_COS + sine], string[_SIN + sine] = real, imaginary
    for i in range(AMPLITUDES):
        string[i] /= weights


@helper
def ring(strings: Singles, base: int, samples: int, amplitudes: Singles, chunks: Singles) -> None:
    """Write the chunks that hold this many samples. One that is not used up will come again."""
    string = tail(strings, base)
    for i in range(AMPLITUDES):
        string[i] = string[i] if abs(string[i]) > 1e-15 else np.float32(0)  # denormals are slow
    real, imaginary = load(strings, base + _REAL), load(strings, base + _IMAGINARY)
    cos, sin = load(strings, base + _COS), load(strings, base + _SIN)
    for at in range(0, samples, LANES):
        store(amplitudes, 2 * at + _REAL, real)
        store(amplitudes, 2 * at + _IMAGINARY, imaginary)
        if at + LANES <= samples:
            real, imaginary = real * cos - imaginary * sin, real * sin + imaginary * cos
    store(strings, base + _REAL, real)
    store(strings, base + _IMAGINARY, imaginary)

    for at in range(0, samples, BATCH):
        weights = tail(amplitudes, 2 * at)
        first = second = third = fourth = splat(0.0)
        for k in range(AMPLITUDES):
            turns = load(strings, base + _TABLE + LANES * k)
            first = first + splat(weights[k]) * turns
            second = second + splat(weights[k + AMPLITUDES]) * turns
            third = third + splat(weights[k + 2 * AMPLITUDES]) * turns
            fourth = fourth + splat(weights[k + 3 * AMPLITUDES]) * turns
        store(chunks, at, first)
        store(chunks, at + LANES, second)
        store(chunks, at + 2 * LANES, third)
        store(chunks, at + 3 * LANES, fourth)


@kernel("void(f4[::1], f8, f8)", allocates=False)
def tune(string: Singles, pitch: float, sr: float) -> None:
    strike(tail(string, 0), pitch, 1.0, string.size * 0, sr)
