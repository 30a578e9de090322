"""Listen to a signal for attacks and partials."""

from typing import Any

import numpy as np

from pyoca.dsp.unit_type import run_unit
from pyoca.dsp.units import FloatRows, Unit, compiled
from pyoca.instruments.conway import peaks
from pyoca.instruments.conway.peaks import PowerSpectrum
from pyoca.jit import Floats, Longs, Singles, helper

_WINDOW_SECONDS = 0.045
_HOPS_PER_WINDOW = 4
_LAG = 4  # hops: a spectrum is compared with those that no longer overlap it
_FORGETTING = 20.0  # dB a second, slow enough that beating partials are not news
_ATTACK, _CALM = 0.3, 0.1  # the share of the power that is new
_CALM_HOPS = 3
_USUAL_BLOCKS = 2048  # samples. With blocks up to this the ring is the same, so snapshots fit.


@helper
def _larger(one: float, other: float) -> float:
    return one if one > other else other


@helper
def _novelty(
    power: Floats, earlier: Floats, memory: Floats, keep: float
) -> tuple[float, float, float]:
    """Return the new share of the power, its highest bin, and its ratio to the earlier power."""
    before = now = new = 0.0
    for i in range(power.size):
        memory[i] = _larger(memory[i] * keep, earlier[i])
        before += earlier[i]
        earlier[i] = power[i]
    inner, below, own, above = power[2:-1], memory[1:], memory[2:], memory[3:]
    for i in range(inner.size):
        # A neighbouring bin's power counts as known, or vibrato would be news.
        new += _larger(inner[i] - _larger(below[i], _larger(own[i], above[i])), 0.0)
        now += inner[i]
    # Positive floats order as their bits do, and only a maximum of integers is vectorised.
    most: Any = 0
    for i in range(inner.size):
        most = max(most, np.float64(inner[i]).view(np.int64))
    highest = np.int64(most).view(np.float64)
    return new / now, highest, now / (before + 1e-30)


class Listener(Unit):
    """Hears whole blocks, but judges them hop by hop, so block size cannot change what it finds.

    `floor` is the amplitude below which nothing is heard, and `span` is how many samples an
    analysis looks back over.
    """

    kept = ("_ring", "_heard", "_memory", "_earlier", "_calm", "_is_armed", "_is_silent")
    floor: float
    _input: Floats
    _ring: Singles
    _heard: int
    _hop: int
    _short: PowerSpectrum
    _memory: Floats
    _earlier: FloatRows
    _keep: float
    _calm: int
    _is_armed: bool
    _is_silent: bool
    _attacks: Longs
    _count: int

    def __init__(self, sr: float, block: Floats) -> None:
        self._sr, self._input = sr, block
        self.span = peaks.window_length(peaks.SECONDS, sr)
        room = self.span + max(block.size, _USUAL_BLOCKS)
        self._ring = np.zeros(1 << (room - 1).bit_length(), np.float32)
        short = peaks.window_length(_WINDOW_SECONDS, sr)
        self._short = PowerSpectrum(self._ring, short, short)
        self._long = PowerSpectrum(self._ring, self.span, 2 * self.span)
        self._hop = short // _HOPS_PER_WINDOW
        self._memory, self._earlier = np.zeros(short // 2 + 1), np.zeros((_LAG, short // 2 + 1))
        self._keep = 10 ** (-_FORGETTING / 10 * self._hop / sr)
        self._calm, self._is_armed, self._is_silent = _CALM_HOPS, True, True
        self._attacks = np.zeros(block.size // self._hop + 1, np.int64)

    @property
    def attacks(self) -> list[int]:
        """Where notes were found to have begun, in the last block."""
        return self._attacks[: self._count].tolist()  # type: ignore[no-any-return]

    def partials(self, ago: int, most: int) -> Floats:
        """(Frequency, amplitude) pairs, strongest first, of the span up to `ago` samples ago."""
        self._long.run(0, self._heard - ago)
        pairs = np.empty((most, 2))
        return pairs[: peaks.pick(self._long.power, self._sr, self.floor, pairs)]

    @compiled(fast=True)
    def run(self, start: int, stop: int) -> bool:
        ring, block, first, hop = self._ring, self._input, self._heard, self._hop
        for n in range(stop):
            ring[(first + n) & (ring.size - 1)] = block[n]
        self._heard, self._count, least = first + stop, 0, self.floor * self.floor
        for end in range(first + hop - first % hop, first + stop + 1, hop):
            run_unit(self._short, 0, end)
            earlier = self._earlier[end // hop % _LAG]
            new, highest, growth = _novelty(self._short.power, earlier, self._memory, self._keep)
            if highest < least / 4:
                # After a rest, the same note is a new note.
                for i in range(0 if self._is_silent else earlier.size):
                    self._memory[i] = 0
                    for lag in range(_LAG):
                        self._earlier[lag, i] = 0
                self._is_armed = self._is_silent = True
            if highest < least:
                continue
            self._calm = self._calm + 1 if new < _CALM else 0
            self._is_armed |= self._calm >= _CALM_HOPS
            # The splash of a note that is cut off is new too, but the power is falling.
            if self._is_silent or (self._is_armed and new > _ATTACK and growth > 0.25):
                self._is_armed = self._is_silent = False
                self._attacks[self._count], self._calm = end - first, 0
                self._count += 1
        return self._count > 0
