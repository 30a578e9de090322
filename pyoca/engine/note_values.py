"""Lengths as musicians write them: "1/16", "1/8t", "1/4.", "beat", "bar", "4 bars"."""

import re
from fractions import Fraction
from typing import Self

from pyoca import checks

EXAMPLES = "'1/16', '1/8t', '1/4.', 'beat', 'bar' or '4 bars'"

_SHORTEST, _LONGEST = Fraction(1, 128), 4096  # in beats, where a bar counts as four
_NOTE = re.compile(r"(\d{1,4}) ?/ ?([1-9]\d{0,3}) ?(t|\.{0,2})", re.ASCII)
_COUNT = re.compile(r"(\d{1,4}(?:\.\d{1,6}|/[1-9]\d{0,3})?)?[ _-]?(beat|bar)s?", re.ASCII)
_MEANT = re.compile(r"/|bar|beat|note|whole|half|quarter|eighth|sixteenth|^\s*\d", re.IGNORECASE)
_STRETCH = {"": Fraction(1), "t": Fraction(2, 3), ".": Fraction(3, 2), "..": Fraction(7, 4)}


class NoteValue(str):
    """A length that follows the tempo. A beat is a quarter note."""

    is_in_bars: bool
    _amount: float

    def __new__(cls, text: str) -> Self:
        text = " ".join(text.lower().split())
        if note := _NOTE.fullmatch(text):
            text, unit = text.replace(" ", ""), "beat"
            amount = Fraction(4 * int(note[1]), int(note[2])) * _STRETCH[note[3]]
        elif count := _COUNT.fullmatch(text):
            amount, unit = Fraction(count[1] or 1), count[2]
            text = unit if amount == 1 else f"{count[1]} {unit}{'s' * (amount > 1)}"
        else:
            raise ValueError(f"a number or a note value such as {EXAMPLES}")
        if not _SHORTEST <= amount * (4 if unit == "bar" else 1) <= _LONGEST:
            raise ValueError("a note value from '1/512' to '1024 bars'")
        value = super().__new__(cls, text)
        value.is_in_bars, value._amount = unit == "bar", float(amount)
        return value

    def beats(self, beats_per_bar: float) -> float:
        return self._amount * beats_per_bar if self.is_in_bars else self._amount


def looks_like(value: object) -> bool:
    """Whether it is meant as a note value and not as a number. It may still be a bad one."""
    if not isinstance(value, str) or not _MEANT.search(value):
        return False
    try:
        float(value)
    except ValueError:
        return True
    return False


def read(name: str, value: object) -> NoteValue:
    if not isinstance(value, str):
        raise TypeError(checks.refusal(name, f"a note value such as {EXAMPLES}", value))
    try:
        return NoteValue(value)
    except ValueError as accepts:
        raise ValueError(checks.refusal(name, str(accepts), value)) from None
