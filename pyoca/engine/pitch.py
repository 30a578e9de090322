"""Note names and scales."""

import re
from typing import Any

from pyoca import checks
from pyoca.formats.paths import names_file

LOWEST_NOTE, HIGHEST_NOTE = 0, 135

# Semitones above the root, within an octave.
SCALES = {
    "major": (0, 2, 4, 5, 7, 9, 11),
    "minor": (0, 2, 3, 5, 7, 8, 10),
    "harmonic-minor": (0, 2, 3, 5, 7, 8, 11),
    "melodic-minor": (0, 2, 3, 5, 7, 9, 11),
    "ionian": (0, 2, 4, 5, 7, 9, 11),
    "dorian": (0, 2, 3, 5, 7, 9, 10),
    "phrygian": (0, 1, 3, 5, 7, 8, 10),
    "lydian": (0, 2, 4, 6, 7, 9, 11),
    "mixolydian": (0, 2, 4, 5, 7, 9, 10),
    "aeolian": (0, 2, 3, 5, 7, 8, 10),
    "locrian": (0, 1, 3, 5, 6, 8, 10),
    "pentatonic": (0, 2, 4, 7, 9),
    "minor-pentatonic": (0, 3, 5, 7, 10),
    "blues": (0, 3, 5, 6, 7, 10),
    "whole-tone": (0, 2, 4, 6, 8, 10),
    "octatonic": (0, 2, 3, 5, 6, 8, 9, 11),
    "chromatic": tuple(range(12)),
}
_OTHER_NAMES = {
    "major-pentatonic": "pentatonic",
    "pentatonic-major": "pentatonic",
    "pentatonic-minor": "minor-pentatonic",
    "natural-minor": "minor",
    "minor-harmonic": "harmonic-minor",
    "minor-melodic": "melodic-minor",
    "minor-blues": "blues",
    "blues-minor": "blues",
    "whole": "whole-tone",
    "diminished": "octatonic",
}
SCALE_ACCEPTS = "a scale's name, a list of semitones or a Scala file"

_SHIFTS = {
    "": 0,
    **dict.fromkeys(("#", "♯", "s", "sharp"), 1),
    **dict.fromkeys(("##", "♯♯", "ss", "x"), 2),
    **dict.fromkeys(("b", "♭", "f", "flat"), -1),
    **dict.fromkeys(("bb", "♭♭", "ff"), -2),
}
_NOTE = re.compile(rf"([a-g])(?:[ _-]?({'|'.join(filter(None, _SHIFTS))}))? ?(-?[0-9])")
_LETTERS = dict(zip("cdefgab", SCALES["major"], strict=True))
_KEYS = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")


def is_note_name(value: object) -> bool:
    return isinstance(value, str) and bool(_NOTE.fullmatch(value.strip().lower()))


def note(name: str, value: Any) -> float:
    """The MIDI number of a number or a note name. C4 is 60."""
    if isinstance(value, str) and (match := _NOTE.fullmatch(value.strip().lower())):
        letter, signs, octave = match.groups("")
        value = _LETTERS[letter] + _SHIFTS[signs] + 12 * (int(octave) + 1)
    try:
        return checks.number(name, value, LOWEST_NOTE, HIGHEST_NOTE)
    except (TypeError, ValueError) as error:
        accepts = f"a note name like A3, or a MIDI number from {LOWEST_NOTE} to {HIGHEST_NOTE}"
        raise type(error)(checks.refusal(name, accepts, value)) from None


def note_name(pitch: float) -> str:
    """The name of the nearest key."""
    octave, key = divmod(round(pitch), 12)
    return f"{_KEYS[key]}{octave - 1}"


def hertz(pitch: float) -> float:
    return float(440 * 2 ** ((pitch - 69) / 12))


def read_scale_value(name: str, value: Any) -> Any:
    """Check a scale without reading its file. {"cents": [...]} is how snapshots keep a tuning."""
    if names_file(value):
        return value
    if isinstance(value, str):
        words = re.sub(r"[ _-]scale$", "", value.strip(), flags=re.IGNORECASE)
        other = _OTHER_NAMES.get(checks.find(words, _OTHER_NAMES) or "")
        return other or checks.find(words, SCALES) or checks.choice(name, value, SCALES)
    if isinstance(value, dict) or hasattr(value, "cents"):
        cents = value.get("cents") if isinstance(value, dict) else value.cents
        steps = checks.sequence(f"the cents of {name}", cents, "a list")
        return {"cents": [checks.number(name, step, -1.2e6, 1.2e6) for step in steps]}
    steps = checks.sequence(name, value, SCALE_ACCEPTS)
    return [checks.number(f"each semitone of {name}", step, -128, 128) for step in steps]
