"""Carry a sound that the host plays to where voices read it."""

import numpy as np

from pyoca.dsp.units import FloatRows, Unit
from pyoca.instruments.cellaut.pointers import floats_at, singles_at, tail
from pyoca.jit import Longs

_LOUDEST = 1e9  # anything more is as broken as NaN


class Tap(Unit):
    """Reads the host's channels once a block, and asks for attention when no voice has used it.

    Channels repeat if they are too few, and are mixed if they are too many. Each row of `buffers`
    begins with a count of idle blocks, which a voice clears, and then has the block and what
    `delay` has put off until the next.
    """

    sources: Longs
    is_double: bool
    delay: int
    idle: int
    buffers: FloatRows

    def __init__(self, streams: int, block: int) -> None:
        self.buffers = np.empty((streams, 1 + 2 * block))
        self.addresses = [row[1:].ctypes.data for row in self.buffers]

    def run(self, start: int, stop: int) -> bool:
        streams, delay, idle = len(self.buffers), self.delay, np.inf
        for stream in range(streams):
            row = tail(self.buffers, stream * self.buffers.shape[1])
            idle, row[0] = row[0] if row[0] < idle else idle, row[0] + 1
            for n in range(1, 1 + delay):
                row[n] = row[stop + n]
            for n in range(stop):
                row[1 + delay + n] = 0.0
            for channel in range(stream % self.sources.size, self.sources.size, streams):
                singles, doubles = (
                    singles_at(self.sources[channel]),
                    floats_at(self.sources[channel]),
                )
                for n in range(stop):
                    sample = doubles[n] if self.is_double else singles[n]
                    row[1 + delay + n] += sample if abs(sample) < _LOUDEST else 0.0
        self.idle = int(idle)
        return idle > 0
