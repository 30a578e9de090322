"""Give each live partial of a world an oscillator of its own."""

import numpy as np

from pyoca import arrays
from pyoca.automata.world import ALIVE, SpectralWorld
from pyoca.dsp.crossfade import Crossfader
from pyoca.dsp.oscillators import Oscillators
from pyoca.dsp.wavetable import SINE
from pyoca.jit import Floats, Ints, kernel

_LOUDEST = 0.95  # the most that amplitudes add up to
_SILENT = 1e-5
_GLIDE = 0.02  # of a transposition
_HIGHEST = 1e6  # Hz


@kernel("b1(f8[:, ::1], i4[::1], i4[::1], f8[::1], f8[::1], f8[::1], f8[::1])")
def _assign(
    slots: Floats, states: Ints, voice_of: Ints,
    ratios: Floats, present_ratios: Floats, amplitudes: Floats, present_amplitudes: Floats,
) -> bool:  # fmt: skip
    """Aim the oscillators, and tell whether a partial is still waiting for a silent one.

    `voice_of` is each slot's oscillator plus 1. One whose slot has a new frequency fades out at
    its old one.
    """
    owned = np.zeros(ratios.size, np.int32)
    total = 0.0
    for voice in range(ratios.size):
        amplitudes[voice] = 0
    for slot in range(states.size):
        voice = voice_of[slot] - 1
        if voice >= 0 and ratios[voice] == min(slots[slot, 0], _HIGHEST):
            owned[voice] = 1
        else:
            voice_of[slot] = 0
        total += min(slots[slot, 1], _HIGHEST) if states[slot] == ALIVE else 0.0
    gain = _LOUDEST / max(total, _LOUDEST)
    free, waiting = 0, False
    for slot in range(states.size):
        if states[slot] != ALIVE:
            continue
        if not voice_of[slot]:
            while free < ratios.size and (owned[free] or present_amplitudes[free] > _SILENT):
                free += 1
            if free == ratios.size:
                waiting = True
                continue
            owned[free], voice_of[slot], present_amplitudes[free] = 1, free + 1, 0
            ratios[free] = present_ratios[free] = min(slots[slot, 0], _HIGHEST)
        amplitudes[voice_of[slot] - 1] = gain * min(slots[slot, 1], _HIGHEST)
    return waiting


@kernel("void(i4[::1], f8[::1], f8[:, ::1], f8, f8[:, ::1])")
def _describe(
    voice_of: Ints, amplitudes: Floats, slots: Floats, base: float, pairs: Floats
) -> None:
    for slot in range(len(pairs)):
        pairs[slot, 0] = slots[slot, 0] * base
        pairs[slot, 1] = amplitudes[voice_of[slot] - 1] if voice_of[slot] else 0.0


def _pool(size: int) -> int:
    return 3 * size + 16


class Resynthesis:
    def __init__(self, size: int, sr: float) -> None:
        bank = Oscillators(_pool(size), sr)
        arrays.fill(bank.ratios, 1.0)
        self._banks = Crossfader(bank, sr)
        self._voice_of = arrays.zeros(size, np.int32)
        self.is_waiting = False

    def follow(self, world: SpectralWorld) -> None:
        bank = self._banks.current
        if world.size != self._voice_of.size:
            self._voice_of = arrays.resized(self._voice_of, world.size)
        if _pool(world.size) > bank.ratios.size:
            old, bank = bank, bank.successor(_pool(world.size), SINE)
            arrays.fill(bank.ratios, 1.0)
            arrays.copy_into(old.ratios, bank.ratios)
            self._banks.replace(bank)
        self.is_waiting = _assign(
            world._slots, world._states, self._voice_of,
            bank.ratios, bank.present_ratios, bank.amplitudes, bank.present_amplitudes,
        )  # fmt: skip

    def voices(self, world: SpectralWorld, base: float) -> Floats:
        """Each slot's frequency, and the amplitude that it is aimed at."""
        pairs = np.empty((world.size, 2))
        _describe(self._voice_of, self._banks.current.amplitudes, world._slots, base, pairs)
        return pairs

    def render(self, out: Floats, base: float, smooth: float) -> None:
        self._banks.render(out, lambda bank, sound: bank.render(sound, base, smooth, _GLIDE))
