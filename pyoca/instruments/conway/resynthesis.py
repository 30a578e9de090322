"""Give each live partial of a world an oscillator of its own."""

import numpy as np

from pyoca import arrays
from pyoca.automata.world import ALIVE, SpectralWorld
from pyoca.dsp.level import pole
from pyoca.dsp.oscillators import OscillatorBank
from pyoca.jit import Array, Floats, Ints, kernel, unchecked

_LOUDEST = 0.95  # the most that amplitudes add up to
_SILENT = 1e-5
_GLIDE = 0.02  # of a transposition
_HIGHEST = 1e6  # Hz


@unchecked
@kernel("b1(f8[:, ::1], i4[::1], i4[::1], f8[::1], f8[::1], f8[::1], f8[::1], f8[::1], f8[::1])")
def _assign(
    slots: Floats, states: Ints, voice_of: Ints, slot_places: Floats, places: Floats,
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
    size = min(states.size, voice_of.size)
    for slot in range(size):
        voice = voice_of[slot] - 1
        if voice >= 0 and ratios[voice] == min(slots[slot, 0], _HIGHEST):
            owned[voice] = 1
        else:
            voice_of[slot] = 0
        total += min(slots[slot, 1], _HIGHEST) if states[slot] == ALIVE else 0.0
    gain = _LOUDEST / max(total, _LOUDEST)
    free, waiting = 0, False
    for slot in range(size):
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
        places[voice_of[slot] - 1] = slot_places[slot]
    return waiting


@kernel("void(i4[::1], f8[::1], f8[::1])", allocates=False)
def _pick(voice_of: Ints, values: Floats, picked: Floats) -> None:
    for slot in range(picked.size):
        picked[slot] = values[voice_of[slot] - 1] if voice_of[slot] else 0.0


@kernel("void(f8, f8[::1], f8[:, ::1])", allocates=False)
def _describe(base: float, amplitudes: Floats, pairs: Floats) -> None:
    for slot in range(min(len(pairs), amplitudes.size)):
        pairs[slot, 0], pairs[slot, 1] = pairs[slot, 0] * base, amplitudes[slot]


class Resynthesis:
    """`is_waiting` tells that a partial has found no oscillator yet, so `follow` is due again."""

    def __init__(self, size: int, sr: float, out: Floats) -> None:
        self.bank = OscillatorBank(3 * size + 16, sr, out)
        self.bank.ratios[:], self.bank.glide = 1.0, pole(_GLIDE, sr)
        self._voice_of = np.zeros(size, np.int32)
        self.is_waiting = False

    def state(self) -> dict[str, Array]:
        return {**self.bank.state(), "voice_of": self._voice_of, "tuning": self.bank.ratios}

    def follow(self, world: SpectralWorld, places: Floats) -> None:
        bank = self.bank
        self.is_waiting = _assign(
            world._slots, world._states, self._voice_of, places, bank.places,
            bank.ratios, bank.present_ratios, bank.amplitudes, bank.present_amplitudes,
        )  # fmt: skip

    def voices(self, world: SpectralWorld, base: float) -> Floats:
        """Each slot's frequency, and the amplitude that it is aimed at."""
        pairs = arrays.copy(world._slots)
        _describe(base, self.of_slots(self.bank.amplitudes), pairs)
        return pairs

    def of_slots(self, values: Floats) -> Floats:
        """For each slot, its oscillator's item, or 0 if it has none."""
        picked = np.empty(self._voice_of.size)
        _pick(self._voice_of, values, picked)
        return picked
