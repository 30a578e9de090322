"""What all the partials of a bank share over one chunk of samples: its pitch, glide and decay."""

from typing import Any, NamedTuple

from pyoca.dsp.simd import at
from pyoca.jit import helper

CHUNK = 256
LOWEST_BASE, HIGHEST_BASE = 0.01, 100_000.0  # Hz, for a signal
_MOST_FORESEEN = 1.12  # how far a rising signal is trusted to go on, as a ratio

# Where each curve starts in the bank's work array. DECAY is the share of its way that an amplitude
# has yet to go. BEND and GLIDE are the turns gained on the first sample's pitch, for each unit of
# a partial's target ratio and of its distance from that target. A sum for each channel follows.
DECAY, BEND, GLIDE, SPARE, SUMS = (CHUNK * n for n in range(5))


class Chunk(NamedTuple):
    """Pitches are in turns a sample, for a ratio of 1. "Soon" is a whole chunk after the end."""

    size: int
    pitch: float  # at the first sample
    highest: float
    highest_soon: float
    is_steady: bool
    turns: float  # over the whole chunk
    glide_turns: float  # the same, for a distance of 1 from the target ratio
    decay: float  # the last of DECAY
    glide_left: float
    glide_left_soon: float


@helper
def base_at(bank: Any, n: int, last: float) -> Any:
    """A signal is mirrored below 0 Hz. Where there is no frequency, the last one holds."""
    if not bank._is_following:
        return bank.base if 0 < bank.base < 1e30 else last
    base = abs(bank._signal[at(n)])
    base = HIGHEST_BASE if base > HIGHEST_BASE else base
    return (base if base > LOWEST_BASE else LOWEST_BASE) if base > 0 else last


@helper
def draw(bank: Any, start: int, size: int) -> Chunk:
    work, smooth, glide, period = bank._work, bank.smooth, bank.glide, 1 / bank._sr
    is_following, base = bank._is_following, base_at(bank, start, bank.present_base)
    first = pitch = highest = base * period
    bent = glided = 0.0
    decay = left = 1.0
    is_steady = True
    for n in range(size):
        if is_following:
            base = base_at(bank, start + n, base)
            pitch = base * period
            highest = pitch if pitch > highest else highest
            is_steady &= pitch == first
        decay *= smooth
        work[at(DECAY + n)] = decay if decay > 1e-12 else 0.0  # denormals are slow
        work[at(BEND + n)] = bent
        work[at(GLIDE + n)] = glided
        bent += pitch - first
        glided += pitch * left - first
        left *= glide
    bank.present_base = base
    soon = highest + ((pitch - first) * CHUNK / (size - 1) if pitch > first else 0.0)
    soon = soon if soon < highest * _MOST_FORESEEN else highest * _MOST_FORESEEN
    for _ in range(8):  # to the power of CHUNK
        glide *= glide
    turns = size * first
    return Chunk(
        size, first, highest, soon, is_steady, turns + bent, turns + glided, decay, left,
        left * glide,
    )  # fmt: skip
