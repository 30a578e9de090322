"""What a sequencer's notes are made of: a struck string, an envelope, and ways to combine them."""

import math

from pyoca.dsp.partials import CEILING
from pyoca.dsp.simd import LANES, load, store, total
from pyoca.jit import Floats, Singles, kernel

_REAL, _IMAGINARY, _COS, _SIN = (LANES * n for n in range(4))
STRING_STATE = 4 * LANES
_OVERTONES = 12  # the other four lanes are a second, detuned string, which makes it beat
_SILENT = 1e-4
_KNEE = 0.8


@kernel("void(f8, f8, f8, f4[::1])")
def strike(frequency: float, velocity: float, sr: float, state: Singles) -> None:
    """Set up a piano-like string with a peak below 1. A harder strike is brighter."""
    stiffness = 1.5e-4 * math.sqrt(frequency / 262)
    fall = (frequency / 262) ** 0.6 / 0.9  # the fundamental's decay, in nepers a second
    weights = 0.0
    for lane in range(LANES):
        second = lane >= _OVERTONES
        k = lane % _OVERTONES + 1
        turns = frequency * k * math.sqrt((1 + stiffness * k * k) / (1 + stiffness)) / sr
        turns *= 1.0005 if second else 1.0
        # The hammer meets the string an eighth of the way along.
        weight = abs(math.sin(math.pi * k / 8.3)) / k ** (2.6 - 0.6 * velocity)
        weight *= (0.3 if second else 1.0) * (turns < CEILING)
        radius = math.exp(-fall * (0.65 + 0.35 * k) * (0.4 if second else 1.0) / sr)
        # Mixed signs lower the peak. Octaves share theirs, or notes an octave apart would cancel.
        odd = k // (k & -k)
        state[_REAL + lane], state[_IMAGINARY + lane] = weight if odd % 4 == 1 else -weight, 0
        state[_COS + lane] = radius * math.cos(2 * math.pi * turns)
        state[_SIN + lane] = radius * math.sin(2 * math.pi * turns)
        weights += weight
    for lane in range(LANES):
        state[_REAL + lane] /= max(weights, 1e-9)


@kernel("void(f4[::1], f8[::1])")
def ring(state: Singles, out: Floats) -> None:
    for lane in range(LANES):
        if abs(state[_REAL + lane]) + abs(state[_IMAGINARY + lane]) < 1e-12:
            state[_REAL + lane] = state[_IMAGINARY + lane] = 0  # denormals are slow
    real, imaginary = load(state, _REAL), load(state, _IMAGINARY)
    cos, sin = load(state, _COS), load(state, _SIN)
    for n in range(out.size):
        real, imaginary = real * cos - imaginary * sin, real * sin + imaginary * cos
        out[n] = total(imaginary)
    store(state, _REAL, real)
    store(state, _IMAGINARY, imaginary)


@kernel("f8(f8[::1], f8, i8, f8, f8, f8, f8[::1], f8[::1])")
def envelop(
    sound: Floats, level: float, held: int, attack: float, release: float, gain: float,
    out: Floats, gate: Floats,
) -> float:  # fmt: skip
    """Add the sound under an envelope that rises for `held` samples and then falls.

    The envelope itself is added to `gate`. Returns its last level, which is 0 once it is over.
    """
    for n in range(out.size):
        if n < held:
            level = 1 - (1 - level) * attack
        else:
            level = level * release if level > _SILENT else 0.0
        gate[n] += level
        if n < sound.size:
            out[n] += gain * level * sound[n]
    return level


@kernel("f8(f4[::1], f8, i8, f8, f8, f8, i8, f8[:, ::1])")
def add_string(
    state: Singles, level: float, held: int, attack: float, release: float, gain: float,
    offset: int, rows: Floats,
) -> float:  # fmt: skip
    """`ring` and `envelop` from `offset` on, in one call. `rows` are the sum and two to spare."""
    ring(state, rows[1, offset:])
    return envelop(
        rows[1, offset:], level, held, attack, release, gain, rows[0, offset:], rows[2, offset:]
    )


@kernel("void(f8[:, ::1], f8[:, ::1], f8[::1])")
def multiply(sounds: Floats, gates: Floats, out: Floats) -> None:
    """The product of the sounds whose gates are open, and silence if none is.

    A closed gate makes its factor 1, so sounds join and leave without a jump.
    """
    for n in range(out.size):
        product = all_closed = 1.0
        for row in range(len(sounds)):
            closed = max(1 - gates[row, n], 0.0)
            product *= closed + sounds[row, n]
            all_closed *= closed
        out[n] = product - all_closed


@kernel("void(f8[::1])")
def limit(sound: Floats) -> None:
    """Bend whatever passes the knee so that it stays below 1."""
    room = 0.99 - _KNEE
    for n in range(sound.size):
        if abs(sound[n]) > _KNEE:
            over = (abs(sound[n]) - _KNEE) / room
            sound[n] = math.copysign(_KNEE + room * math.tanh(over), sound[n])
