"""Where cells stand among the speakers.

Speakers are numbered clockwise, with the front between 0 and 1. A place p lies between speaker
floor(p) and the next.
"""

import math

from pyoca.jit import Floats, helper, kernel


@kernel("void(f8, i8, f8[::1])", allocates=False)
def place(spread: float, channels: int, places: Floats) -> None:
    """From left to right. At a `spread` of 1 they fill the ring, or reach both sides of a pair."""
    count = places.size
    width = channels / count if channels > 2 else 1 / max(count - 1, 1)
    for i in range(count):
        at = 0.5 + spread * width * (i - (count - 1) / 2)
        at = max(at, 0.0) if channels <= 2 else at + channels if at < 0 else at
        places[i] = at if at < channels and channels > 1 else 0.0


@helper
def speakers(place: float, channels: int) -> tuple[int, int, float, float]:
    """The two speakers around a place, and their gains at equal power."""
    first = min(max(int(place), 0), channels - 1)
    angle = (place - first) * (math.pi / 2)
    return first, (first + 1) % channels, math.cos(angle), math.sin(angle)


@kernel("void(f8[::1], i8, i8, f8[::1])", allocates=False)
def gains(places: Floats, speaker: int, channels: int, out: Floats) -> None:
    """How loud each place is in one speaker."""
    for i in range(out.size):
        first, second, first_gain, second_gain = speakers(places[i], channels)
        out[i] = first_gain if speaker == first else second_gain if speaker == second else 0.0
