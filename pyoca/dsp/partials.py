"""A bank's partials one by one: their state, their bandwidth, and their sound sample by sample."""

from typing import Any

import numpy as np

from pyoca.dsp.curves import BEND, CHUNK, DECAY, GLIDE, SPARE, SUMS, Chunk
from pyoca.dsp.simd import LANES, at, interpolate, load, locate, nearest, sine, splat, store
from pyoca.jit import Floats, helper

CEILING = 0.49  # of the sample rate: nothing sounds above it

# Rows of a bank's state. Phases are in turns, and pitches in turns a sample.
RATIO_TARGET, AMP_TARGET, PLACE_TARGET, RATIO, AMP, PHASE, LAST_RATIO = range(7)
# BAND is how many harmonics sound: for a sine 1, or 0 if it is too high. A partial goes to another
# band or place by a crossfade, whose samples FADE counts down. A band that would alias meanwhile
# is stuck at the pitch it had. The LEAVING rows further on hold the side that fades out.
FADE, BAND, PLACE, STUCK_PITCH, STUCK_PHASE = range(7, 12)
LEAVING = 4
ROWS = 16
NO_BAND_YET = -1.0

_FADE_IN = (np.sin(np.pi / 2 * np.minimum(np.arange(2 * CHUNK) / CHUNK, 1)) ** 2).astype(np.float32)
_LANE = np.arange(LANES, dtype=np.float32)
_VECTOR = np.arange(CHUNK // LANES, dtype=np.float32)


@helper
def wrapped(turns: float) -> Any:
    return turns - np.rint(turns)


@helper
def band_for(bank: Any, pitch: float) -> Any:
    """The most harmonics that the table can play at this pitch."""
    bands = bank._bands
    most = bands.shape[0] - 1
    if 0 <= pitch * most <= CEILING:
        return most
    return bands[at(CEILING / pitch), 2] if 0 < pitch <= CEILING else 0


@helper
def place_for(bank: Any, i: int) -> Any:
    if bank._channels == 1:
        return 0.0
    place = bank._state[PLACE_TARGET, i]
    return place if 0 < place < bank._channels else 0.0


@helper
def speakers(bank: Any, place: float) -> Any:
    """The two on either side of a place, and their gains, whose powers add up to 1."""
    near = np.int64(place)
    far = near + 1 if near + 1 < bank._channels else 0
    turns = 0.25 * (place - near)
    return near, far, sine(splat(0.25 - turns)), sine(splat(turns))


@helper
def is_fresh(state: Floats, i: int) -> Any:
    """Whether it has no sound to keep whole, and so needs no crossfade."""
    return (state[AMP, i] == 0) | (state[BAND, i] == NO_BAND_YET)


@helper
def settle(state: Floats, i: int, band: int, place: float) -> None:
    state[BAND, i], state[PLACE, i], state[STUCK_PITCH, i], state[FADE, i] = band, place, 0, 0


@helper
def is_settled(state: Floats, i: int, band: int, place: float) -> Any:
    return (state[BAND, i] == band) & (state[PLACE, i] == place) & (state[STUCK_PITCH, i] == 0)


@helper
def _add(bank: Any, size: int, band: int, place: float, course: Any, fade: int, side: int) -> None:
    """Add one side of one partial to the sums. A sine is a polynomial, and the rest is read."""
    phase, pitch, aim, distance, held, fading = course
    work, indices = bank._work, bank._indices
    pairs, length = bank._wave[2 * bank._bands[at(band), 0] :], bank._bands[at(band), 1]
    if band == 1:
        gain, length = bank._gains[0], 0
        held, fading, phase = held * gain, fading * gain, phase + bank._shifts[0] + 0.25
    first, stride = splat(phase) + splat(pitch) * load(_LANE, 0), splat(wrapped(LANES * pitch))
    # Two short loops overlap better in the processor than one long one.
    for n in range(0, size, LANES):
        turns = first + stride * splat(_VECTOR[at(n >> 4)])
        turns = turns + splat(aim) * load(work, BEND + n) + splat(distance) * load(work, GLIDE + n)
        if length:
            store(work, SPARE + n, locate(turns * splat(length), length, indices, n))
        else:
            store(work, SPARE + n, turns - nearest(turns))
    near, far, near_gain, far_gain = speakers(bank, place)
    for n in range(0, size, LANES):
        fraction = load(work, SPARE + n)
        value = interpolate(pairs, indices, n, fraction) if length else sine(fraction)
        level = splat(held) + splat(fading) * load(work, DECAY + n)
        if fade:
            level = level * (splat(side) + splat(1 - 2 * side) * load(_FADE_IN, CHUNK - fade + n))
        if place:
            to = SUMS + far * CHUNK + n
            store(work, to, load(work, to) + level * far_gain * value)
            level = level * near_gain
        to = SUMS + near * CHUNK + n
        store(work, to, load(work, to) + level * value)


@helper
def play(bank: Any, i: int, chunk: Chunk) -> None:
    """Add a chunk of partial `i` to the sums."""
    state = bank._state
    ratio, aim, held = state[RATIO, i], state[RATIO_TARGET, i], state[AMP_TARGET, i]
    fading, distance = state[AMP, i] - held, ratio - aim if ratio != aim else 0.0

    # The band is chosen for where the pitch is heading, so that the old one leaves in time.
    coming = aim + distance * chunk.glide_left_soon
    wanted = band_for(bank, (ratio if ratio > coming else coming) * chunk.highest_soon)
    place = place_for(bank, i)
    if is_fresh(state, i):
        settle(state, i, wanted, place)
    elif not state[FADE, i] and not is_settled(state, i, wanted, place):
        for row in range(BAND, BAND + LEAVING):
            state[at(row + LEAVING), i] = state[at(row), i]
        settle(state, i, wanted, place)
        state[FADE, i] = CHUNK
    fade = int(state[FADE, i])
    fade = fade if 0 < fade <= CHUNK else 0
    state[FADE, i] = fade - chunk.size if fade > chunk.size else 0

    last_pitch, pitch = state[LAST_RATIO, i] * bank._last_pitch, ratio * chunk.pitch
    state[LAST_RATIO, i] = ratio if abs(pitch) < 1 else 0.0
    final = aim + distance * chunk.glide_left
    top = (ratio if ratio > final else final) * chunk.highest
    for side in range(2 if fade else 1):
        rows = LEAVING * side
        band, place = state[at(BAND + rows), i], state[at(PLACE + rows), i]
        # A snapshot may hold anything, and these two become addresses.
        if not (1 <= band < bank._bands.shape[0] and 0 <= place < bank._channels):
            continue
        pitch_row, phase_row = at(STUCK_PITCH + rows), at(STUCK_PHASE + rows)
        stuck, phase = state[pitch_row, i], state[PHASE, i]
        course = phase, pitch, aim, distance, held, fading
        if stuck or not top * band < 0.5:
            phase = state[phase_row, i] if stuck else phase
            stuck = stuck or last_pitch or 1e-30
            state[pitch_row, i], state[phase_row, i] = stuck, wrapped(phase + chunk.size * stuck)
            course = phase, stuck, 0.0, 0.0, held, fading
        _add(bank, chunk.size, int(band), place, course, fade, side)


@helper
def advance(bank: Any, chunk: Chunk) -> None:
    """Move every partial on by a chunk. With no branches, this compiles to vectors."""
    phases, ratios, aims = bank._phases, bank.present_ratios, bank.ratios
    bank._last_pitch = chunk.pitch
    amplitudes, targets = bank.present_amplitudes, bank.amplitudes
    for n in range(phases.size):
        i = at(n)
        ratio, aim, held = ratios[i], aims[i], targets[i]
        distance = ratio - aim
        phase = wrapped(phases[i] + aim * chunk.turns + distance * chunk.glide_turns)
        left, fading = distance * chunk.glide_left, (amplitudes[i] - held) * chunk.decay
        phases[i] = phase if abs(phase) < 1 else 0.0  # not NaN
        ratios[i] = aim + (left if (abs(left) > 1e-9 * aim) & (abs(left) < 1e300) else 0.0)
        amplitudes[i] = held + (fading if abs(fading) > 1e-10 else 0.0)
