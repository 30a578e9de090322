"""Play the voices of a `poly` object from a keyboard's pitches and velocities."""

from typing import Any

import pyo

from pyoca import checks
from pyoca.engine import pitch
from pyoca.engine.parameter import MAX_STREAMS
from pyoca.engine.spec import Spec

_NEEDS = {"poly", "freq"}
_ATTACK, _RELEASE = 0.005, 0.3  # seconds
_VOICE_GAIN = 0.5  # so that a chord of four is as loud as the instrument alone
_LOUDEST, _MIDDLE_C = 127, 60


def suits(spec: Spec) -> bool:
    return spec.parameters.keys() >= _NEEDS


def check_voices(value: Any) -> int:
    return checks.integer("keys", value, 0, MAX_STREAMS)


def needed(voices: int) -> dict[str, Any]:
    """The values that give an object so many voices. With 0, it has one again."""
    if not voices:
        return {"poly": False}
    return {"poly": True, "channels": None, "freq": [pitch.hertz(_MIDDLE_C)] * voices}


def limited(voices: Any) -> Any:
    """So that no chord passes full scale."""
    return pyo.Compress(voices, thresh=-8, ratio=30, risetime=0.0005, falltime=0.2, lookahead=2)


class Keyboard:
    """Attributes:
    sound: The voices under their envelopes, mixed to one stream.
    frequencies: Of each voice.
    """

    def __init__(self, obj: Any) -> None:
        self.frequencies = [pitch.hertz(_MIDDLE_C)] * len(obj)
        self._gates = [pyo.SigTo(0) for _ in self.frequencies]
        self.sound = limited(pyo.Mix(pyo.Sig(obj, mul=self._gates)))
        self._held: dict[float, int] = {}  # each pitch's voice, the oldest first
        self._free = list(range(len(obj)))

    def __len__(self) -> int:
        return len(self._gates)

    def play(self, key: Any, velocity: Any) -> int | None:
        """Return the voice that is to begin. With none free, the oldest note gives way."""
        note = pitch.note("the key", key)
        level = _VOICE_GAIN * checks.number("the velocity", velocity, 0, _LOUDEST) / _LOUDEST
        self._release(note)
        if not level:
            return None
        if not self._free:
            self._release(next(iter(self._held)))
        voice = self._held[note] = self._free.pop(0)
        self.frequencies[voice] = pitch.hertz(note)
        self._move(voice, level, _ATTACK)
        return voice

    def _release(self, note: float) -> None:
        if (voice := self._held.pop(note, None)) is not None:
            self._free.append(voice)
            self._move(voice, 0, _RELEASE)

    def _move(self, voice: int, level: float, seconds: float) -> None:
        self._gates[voice].setTime(seconds)
        self._gates[voice].setValue(level)
