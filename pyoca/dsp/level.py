"""Hold a sound at a level, or under one, and keep its peaks below full scale."""

import math

from pyoca.dsp.units import FloatRows, Unit
from pyoca.jit import Floats, helper

KNEE, FULL = 0.8, 0.99

_SILENT = 1e-12  # a power. Rests below it are not averaged, or they would be turned up.
_MOST_GAIN = 1000.0


def pole(seconds: float, sr: float) -> float:
    """The share of the way still to go after one sample, for this time constant."""
    return math.exp(-1 / (seconds * sr)) if seconds > 0 else 0.0


@helper
def bent(sample: float) -> float:
    """What passes the knee is bent, so that it stays below 1."""
    if abs(sample) <= KNEE:
        return sample
    over = (abs(sample) - KNEE) / (FULL - KNEE)
    return math.copysign(KNEE + (FULL - KNEE) * math.tanh(over), sample)


class Limiter(Unit):
    sound: FloatRows

    def run(self, start: int, stop: int) -> None:
        sound = self.sound
        for row in range(len(sound)):
            for n in range(start, stop):
                if abs(sound[row, n]) > KNEE:
                    sound[row, n] = bent(sound[row, n])


class Leveller(Unit):
    """A gain that follows the sound's power. It falls within milliseconds, and rises slowly.

    A slow average sets the level. A quick one catches what leaps far above it, and so leaves
    ordinary accents alone.
    """

    kept = ("_gain", "_slow", "_weight", "_quick", "_peak")
    _sound: FloatRows
    _sr: float
    _share: float  # of each row in the power
    _power: float
    _most_gain: float
    _seconds: float
    _leap: float
    _full_scale: float
    _gain: float
    _slow: float
    _weight: float
    _quick: float
    _peak: float

    def __init__(self, sound: Floats, sr: float, is_one_sound: bool) -> None:
        """The rows are one sound around several speakers, or else a sound each."""
        self._sound, self._sr, self._gain = sound, sr, 1.0
        self._share = 1.0 if is_one_sound else 1 / len(sound)
        self.keep_under(math.inf, math.inf)

    def hold(self, decibels: float, full_scale: float) -> None:
        self._power, self._full_scale = 10 ** (decibels / 10), full_scale
        self._most_gain, self._seconds, self._leap = _MOST_GAIN, 1.0, 10.0

    def keep_under(self, decibels: float, full_scale: float) -> None:
        self._power, self._full_scale = 10 ** (decibels / 10), full_scale
        self._most_gain, self._seconds, self._leap = 1.0, 0.2, 4.0

    def forget(self) -> None:
        """The sound is about to change, so average only what comes."""
        self._slow *= 0.02
        self._weight *= 0.02

    def run(self, start: int, stop: int) -> None:
        sound, step, full_scale = self._sound, 1 / self._sr, min(self._full_scale, 1e9)
        gain, slow, weight = self._gain, self._slow, self._weight
        quick, peak = self._quick, self._peak
        slowly, quickly = min(step / self._seconds, 1.0), min(step / 0.01, 1.0)
        falling, rising = min(step / 0.002, 1.0), min(step / 0.15, 1.0)
        for n in range(start, stop):
            power = 0.0
            peak -= (peak - _SILENT) * rising
            for row in range(len(sound)):
                sample = sound[row, n] if abs(sound[row, n]) < 1e9 else 0.0
                power, peak = power + self._share * sample * sample, max(peak, abs(sample))
            quick += (power + _SILENT / 2 - quick) * quickly
            aim = min(gain, self._most_gain)
            if quick > _SILENT:
                slow, weight = slow + (power - slow) * slowly, weight + (1 - weight) * slowly
                heard = max(slow / weight, quick / self._leap)
                aim = min(math.sqrt(self._power / heard), self._most_gain, KNEE * full_scale / peak)
            gain += (aim - gain) * (falling if aim < gain else rising)
            for row in range(len(sound)):
                sound[row, n] = full_scale * bent(sound[row, n] * gain / full_scale)
        self._gain, self._slow, self._weight = gain, slow, weight
        self._quick, self._peak = quick, peak
