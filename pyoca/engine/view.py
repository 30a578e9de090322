"""What pictures and the command line need to know of an instrument.

The defaults serve any instrument, so one of your own need declare none of it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

Settings = Mapping[str, Any]


class Axis(NamedTuple):
    """A span of frequencies, and their spacing: "linear", "log" or "mel"."""

    low: float
    high: float
    spacing: str


@dataclass(frozen=True)
class Look:
    """How an instrument's pattern is best seen.

    Attributes:
        label: What one of its levels stands for.
        window: The spectrogram's, in seconds: long enough to part neighbouring partials.
        decibels: The range shown; narrow where overtones or skirts would hide the pattern.
        semitones: The thinnest line, so that high notes show as plainly as low ones.
        axis: The frequencies shown. With none, those of its notes or partials, or else all.
        by_pitch: Its cells come in no order, so its partials are drawn at their pitches.
        white_percentile: For levels that are small shares of a whole, the one drawn brightest.
        holds: Whether its last generation goes on sounding.
        grid: Whether its grid stands beside the levels, which alone would not show it.
        names: For each level, the name of a sound that has no pitch to go by, or else "".
        steps: How many cells each level stands for, which a playhead visits in turn.
        dims_unplayed: Whether some live cells are left out of the notes, and so are drawn faint.
    """

    label: str = "cell"
    window: float = 0.06
    decibels: float = 60
    semitones: float = 0
    axis: Axis | None = None
    by_pitch: bool = False
    white_percentile: float | None = None
    holds: bool = True
    grid: bool = False
    names: tuple[str, ...] = ()
    steps: int = 1
    dims_unplayed: bool = False


@dataclass(frozen=True)
class View:
    """Attributes:
    look: Its look under the given settings.
    example: Flags for `--help` to show.
    recordings: Which of pyo's recordings each input hears when it is given none.
    outlasts_input: Whether it has more to play once its inputs have ended.
    ticks: After how many of its `time` it ends under the given settings, if it does. Its
        object then says when it has `finished` ringing.
    has_notes: Whether it can be written as a MIDI file.
    """

    look: Callable[[Settings], Look] = lambda _: Look()
    example: str = ""
    recordings: tuple[str, ...] = ("flute.aif", "drumloop.wav")
    outlasts_input: bool = True
    ticks: Callable[[Settings], int | None] = lambda _: None
    has_notes: bool = False
