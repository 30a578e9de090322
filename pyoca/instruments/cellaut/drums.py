"""A drum kit, synthesized once for each sample rate and then played as samples."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from pyoca import chance
from pyoca.jit import Array, Floats

# Square waves at these unrelated frequencies have overtones as dense as a cymbal's.
_METAL = (211.0, 307.0, 373.0, 523.0, 547.0, 797.0)


class _Stroke:
    """The ingredients of one hit. Times are in seconds, and frequencies in Hz."""

    def __init__(self, seconds: float, sr: float) -> None:
        self.sr, self.time = sr, np.arange(1, round(seconds * sr) + 1) / sr

    def fall(self, seconds: float, after: float = 0.0) -> Floats:
        since = self.time - after
        return np.where(since > 0, np.exp(-np.abs(since) / seconds), 0.0)

    def tone(self, hertz: float | Floats) -> Floats:
        turns = np.cumsum(np.broadcast_to(hertz, self.time.shape)) / self.sr
        return np.asarray(np.sin(2 * np.pi * turns))

    def noise(self, low: float, high: float) -> Floats:
        white = np.empty(self.time.size)
        chance.fill_uniform(chance.key(round(low), 0), white)
        return self._band(np.fft.rfft(white - 0.5), low, high)

    def metal(self, low: float, high: float) -> Floats:
        spectrum = np.zeros(self.time.size // 2 + 1, complex)
        for hertz in _METAL:
            odd = np.arange(1, self.sr / 2 / hertz, 2)
            bins = (odd * hertz * self.time[-1]).astype(int)
            spectrum[bins] += np.exp(1j * odd * odd * hertz) / odd
        return self._band(spectrum, low, high)

    def _band(self, spectrum: Array, low: float, high: float) -> Floats:
        """Filtered, at an RMS level of 1. At a low sample rate the band moves down."""
        hertz = np.fft.rfftfreq(self.time.size, 1 / self.sr)
        above = (hertz / min(low, 0.3 * self.sr)) ** 4
        gains = above / np.sqrt((1 + above**2) * (1 + (hertz / high) ** 6))
        sound = np.fft.irfft(spectrum * gains, self.time.size)
        return np.asarray(sound / sound.std())


def _kick(hit: _Stroke) -> Floats:
    pitch = 49 + 95 * hit.fall(0.03) + 260 * hit.fall(0.004)
    body = hit.tone(pitch) * np.exp(-((hit.time / 0.14) ** 1.5))
    return np.tanh(1.7 * body) + 0.1 * hit.noise(1500, 5000) * hit.fall(0.004)


def _snare(hit: _Stroke) -> Floats:
    bend = 1 + 0.35 * hit.fall(0.008)
    head = hit.tone(185 * bend) * hit.fall(0.045) + 0.5 * hit.tone(330 * bend) * hit.fall(0.025)
    wires = hit.noise(1100, 8000) * (0.6 * hit.fall(0.025) + 0.4 * hit.fall(0.065))
    return np.tanh(0.8 * head + 0.55 * wires)


def _clap(hit: _Stroke) -> Floats:
    hands = sum(hit.fall(0.0035, after) for after in (0, 0.009, 0.02))
    room = 0.7 * hit.fall(0.012, 0.029) + 0.35 * hit.fall(0.06, 0.029)
    return np.tanh(0.5 * (hit.noise(850, 2200) + 0.3 * hit.noise(2500, 8000)) * (hands + room))


def _rim(hit: _Stroke) -> Floats:
    modes = (470, 0.8, 0.012), (1690, 1.0, 0.009), (2630, 0.4, 0.005)
    wood = sum(gain * hit.tone(hertz) * hit.fall(seconds) for hertz, gain, seconds in modes)
    return np.tanh(wood + 0.3 * hit.noise(2000, 9000) * hit.fall(0.002))


def _tom(hit: _Stroke) -> Floats:
    pitch = 110 * (1 + 0.45 * hit.fall(0.035))
    head = hit.tone(pitch) * hit.fall(0.11) + 0.3 * hit.tone(1.59 * pitch) * hit.fall(0.05)
    return np.tanh(head + 0.15 * hit.noise(500, 4000) * hit.fall(0.01))


def _cymbals(hit: _Stroke) -> Floats:
    return hit.metal(7000, 14_000) + 0.6 * hit.noise(7500, 14_000)


def _hat(hit: _Stroke) -> Floats:
    return np.tanh(0.5 * _cymbals(hit) * hit.fall(0.018))


def _open_hat(hit: _Stroke) -> Floats:
    return np.tanh(0.5 * _cymbals(hit) * (0.4 * hit.fall(0.015) + 0.6 * hit.fall(0.12)))


# Each drum's recipe, its length, and its peak, which balances the kit.
_KIT: dict[str, tuple[Callable[[_Stroke], Floats], float, float]] = {
    "kick": (_kick, 0.45, 0.5),
    "snare": (_snare, 0.4, 0.4),
    "clap": (_clap, 0.4, 0.4),
    "rim": (_rim, 0.1, 0.3),
    "tom": (_tom, 0.7, 0.35),
    "hat": (_hat, 0.14, 0.2),
    "open-hat": (_open_hat, 0.75, 0.2),
}


@lru_cache(4 * len(_KIT))
def drum(name: str, sr: float) -> Floats:
    """One hit at full velocity. It ends at exactly 0."""
    recipe, seconds, peak = _KIT[name]
    hit = _Stroke(seconds, sr)
    sound = recipe(hit) * np.minimum(hit.time / 0.0002, 1)
    sound *= np.minimum(4 * (1 - hit.time / hit.time[-1]), 1)
    return np.asarray(sound * peak / np.abs(sound).max())
