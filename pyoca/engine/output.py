"""The way from an engine's own sound to the player's: level, `mul` and crossfade."""

import numpy as np

from pyoca import arrays
from pyoca.dsp.level import Leveller
from pyoca.dsp.unit_type import run_unit
from pyoca.dsp.units import Chain, FloatRows, Unit
from pyoca.jit import Floats

SHORTEST_FADE = 0.02  # seconds


class CatchUp(Unit):
    """Runs the engine's units from where they had come to."""

    units: Chain
    done: int

    def run(self, start: int, stop: int) -> None:
        if stop > self.done:
            run_unit(self.units, self.done, stop)
            self.done = stop


class Output(Unit):
    """Finishes the engine's block, adds it to `out`, and clears it for the next."""

    catch_up: CatchUp
    leveller: Leveller
    is_levelled: bool
    weight: float  # in a crossfade
    _sound: FloatRows
    _out: FloatRows
    _gains: Floats
    _gain_steps: Floats
    _steps_left: int
    _steps_wait: int
    _from: float
    _to: float
    _faded: int
    _fade_length: int

    def __init__(self, sound: Floats, out: Floats, leveller: Leveller) -> None:
        self._sound, self._out, self.leveller = sound, out, leveller
        self.catch_up = CatchUp()
        self.catch_up.units = Chain()
        self._gains, self._gain_steps = np.ones(len(out)), np.zeros(len(out))
        self.weight = 1.0

    def set_gains(self, gains: list[float], samples: int = 0, wait: int = 0) -> None:
        """They begin to move `wait` samples into the present block."""
        samples = max(samples, wait > 0)
        self._steps_left, self._steps_wait = wait + samples, wait
        for row, gain in enumerate(gains):
            if samples:
                self._gain_steps[row] = (gain - self._gains[row]) / samples
            else:
                self._gains[row] = gain

    def scale_gains(self, ratios: list[float], samples: int = 0) -> None:
        steps = self._steps_left - self._steps_wait if samples else 0
        ends = [self._gains[row] + steps * self._gain_steps[row] for row in range(len(ratios))]
        self.set_gains([end * ratio for end, ratio in zip(ends, ratios, strict=True)], samples)

    def continue_gains(self, other: "Output") -> None:
        arrays.copy_into(other._gains, self._gains)
        arrays.copy_into(other._gain_steps, self._gain_steps)
        self._steps_left, self._steps_wait = other._steps_left, other._steps_wait

    def fade(self, weight: float, wait: int, samples: int) -> None:
        """`wait` counts from the beginning of the present block."""
        self._from, self._to, self._faded, self._fade_length = self.weight, weight, -wait, samples

    def run(self, start: int, stop: int) -> None:
        run_unit(self.catch_up, 0, stop)
        self.catch_up.done = 0
        if self.is_levelled:
            run_unit(self.leveller, 0, stop)
        sound, out, gains = self._sound, self._out, self._gains
        if self._faded < self._fade_length:
            for n in range(stop):
                x = min(max((self._faded + n + 1) / self._fade_length, 0.0), 1.0)
                self.weight = self._from + (self._to - self._from) * x * x * (3 - 2 * x)
                for row in range(len(sound)):
                    sound[row, n] *= self.weight
            self._faded += stop
            weight = 1.0
        else:
            weight = self.weight
        ramp = min(self._steps_left, stop)
        for row in range(len(sound)):
            source, target = sound[row], out[row]
            for n in range(ramp):
                gains[row] += self._gain_steps[row] * (n >= self._steps_wait)
                target[n] += weight * gains[row] * source[n]
                source[n] = 0
            gain, source, target = weight * gains[row], source[ramp:stop], target[ramp:stop]
            for n in range(source.size):
                target[n] += gain * source[n]
                source[n] = 0
        self._steps_left, self._steps_wait = self._steps_left - ramp, 0
