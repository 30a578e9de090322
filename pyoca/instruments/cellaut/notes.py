"""A note, as users get it and as compiled code keeps it."""

from typing import NamedTuple

import numpy as np

from pyoca.engine.pitch import hertz
from pyoca.instruments.cellaut import pointers

PIANO, DRUM, SAMPLE, HOST, REST = range(5)  # the kinds of sound

# A row is one of the things that can sound: a cell, or with `steps` the cells of one sound.
# Times are in samples. A tied note's `length` is 0. In the log of events, `source` is the address
# of a sound that the host plays.
_WHOLES = ("row", "cell", "generation", "onset", "end", "length", "starts", "source")
NOTE = np.dtype([*((name, np.int64) for name in _WHOLES), ("pitch", float), ("velocity", float)])
note_at = pointers.reader(NOTE)


class Note(NamedTuple):
    """A note of a `CellAut`.

    Attributes:
        cell: The index of the cell that plays it. With `steps`, that is sound * steps + step.
        pitch: A MIDI number, which need not be whole. A drum has its General MIDI note.
        velocity: From 0 to 1. A tied note ends with a second Note whose velocity is 0.
        duration: In seconds, or None if it is tied.
        time: When it begins, in seconds that the sequencer has played.
        generation: The automaton's generation.
    """

    cell: int
    pitch: float
    velocity: float
    duration: float | None
    time: float
    generation: int

    @property
    def freq(self) -> float:
        """The pitch in Hz."""
        return hertz(self.pitch)


class NoteEvent(NamedTuple):
    """A note's start or its end. `channel` is its MIDI channel in a file, from 1 to 16."""

    sample: int
    starts: bool
    note: Note
    channel: int
