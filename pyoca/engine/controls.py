"""The present number of each continuous parameter, whether it is set, gliding or a signal's."""

import math
from typing import Any, NamedTuple

from pyoca.engine.parameter import Parameter
from pyoca.engine.spec import Spec
from pyoca.engine.values import Signal


def is_numeric(value: Any) -> bool:
    return isinstance(value, int | float | list)


def numbers(value: float | list[float], first: int, count: int) -> list[float]:
    """One for each of `count` streams. A list that is too short repeats."""
    items = value if isinstance(value, list) else [value]
    return [items[i % len(items)] for i in range(first, first + count)]


class _Glide(NamedTuple):
    begin: list[float]
    end: list[float]
    start: int
    samples: int


class Controls(dict[str, list[float]]):
    """By name, a number for each stream.

    `is_moving` is true while they need `follow` in every block. An audio-rate signal does not
    count, because the sound reads it for itself.
    """

    def __init__(self, spec: Spec, first: int, count: int) -> None:
        self._spec, self._first, self._count = spec, first, count
        self._signals: dict[str, Signal] = {}
        self._glides: dict[str, _Glide] = {}
        self.unread: set[str] = set()  # new signals, which may not have run yet
        self.is_moving = self.is_driven = False

    def has_signal(self, name: str) -> bool:
        return name in self._signals and name not in self.unread

    def set(self, name: str, value: Any, now: int = 0, glide: int = 0) -> None:
        parameter = self._spec.parameters.get(name)
        if parameter is None or parameter.form != "number" or name in ("mul", "add"):
            return
        self._signals.pop(name, None)
        self._glides.pop(name, None)
        if isinstance(value, Signal):
            self._signals[name] = value
            self.unread.add(name)
        if not is_numeric(value):
            usual = parameter.default if is_numeric(parameter.default) else parameter.low
            self.setdefault(name, [float(usual)] * self._count)
        elif glide:
            end = numbers(value, self._first, self._count)
            self._glides[name] = _Glide(self[name], end, now, glide)
        else:
            self[name] = numbers(value, self._first, self._count)
        self._take_stock()

    def continue_from(self, other: "Controls") -> None:
        self.update(other)
        self._signals, self._glides = dict(other._signals), dict(other._glides)
        self.unread = {*other.unread}
        self._take_stock()

    def follow(self, now: int) -> list[str]:
        """Bring them up to date, and return the names of those that have moved."""
        moved = []
        for name, signal in self._signals.items():
            if name not in self.unread and (new := self._read(name, signal)) != self[name]:
                self[name] = new
                moved.append(name)
        for name, (begin, end, start, samples) in list(self._glides.items()):
            share, parameter = (now - start) / samples, self._spec.parameters[name]
            self[name] = [
                _between(parameter, *ends, share) for ends in zip(begin, end, strict=True)
            ]
            moved.append(name)
            if share >= 1:
                del self._glides[name]
        if self.unread or moved:
            self.unread.clear()
            self._take_stock()
        return moved

    def _read(self, name: str, signal: Signal) -> list[float]:
        parameter = self._spec.parameters[name]
        latest = numbers(signal.latest(), self._first, self._count)
        return [
            min(max(value, parameter.low), parameter.high) if math.isfinite(value) else old
            for value, old in zip(latest, self[name], strict=True)
        ]

    def _take_stock(self) -> None:
        slow = any(not self._spec.parameters[name].audio_rate for name in self._signals)
        self.is_moving = slow or bool(self._glides or self.unread)
        self.is_driven = self.is_moving or bool(self._signals)


def _between(parameter: Parameter, begin: float, end: float, share: float) -> float:
    """What cannot be 0, such as a frequency or a time, is heard by its ratios."""
    if share >= 1:
        return end
    if parameter.low > 0:
        return float(begin * (end / begin) ** share)
    return begin + (end - begin) * share
