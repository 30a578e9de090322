"""Turn chords into notes, and notes into a log of their starts and ends."""

from pyoca.dsp.unit_type import run_unit
from pyoca.dsp.units import Unit, compiled
from pyoca.engine.clock import NEVER
from pyoca.instruments.cellaut import pointers
from pyoca.instruments.cellaut.chords import FREE, HELD, TIED, Chord, row_at
from pyoca.instruments.cellaut.notes import DRUM, NOTE, note_at
from pyoca.instruments.cellaut.pointers import copy
from pyoca.jit import Floats

MOST_HELD = 256
LOG_LENGTH = 8 * MOST_HELD


class Sequencer(Unit):
    """`play` plans a chord, and `run` logs each start and end when its time comes.

    `notes` has the `held` ones first, oldest first, and then those that wait for their onset.
    """

    chord: Chord
    notes: Floats
    log: Floats
    steps: int
    polyphony: int
    velocity: float
    gate: float
    swing: float
    transpose: float
    now: int  # where the block begins
    reached: int  # everything before this sample is to be logged
    due: int  # nothing starts or ends before this sample
    held: int
    count: int
    logged: int

    def __init__(self) -> None:
        self.chord = Chord()
        self.notes, self.log = pointers.table(NOTE, 2 * MOST_HELD), pointers.table(NOTE, LOG_LENGTH)
        self.due, self.chord.last_picked = NEVER, -1

    def run(self, start: int, stop: int) -> None:
        """It takes whole blocks, or else no samples at all."""
        self.now += stop
        before = self.now if stop else self.reached
        while self.due < before:
            index, sample, waiting = -1, NEVER, note_at(self.notes, self.held)
            for i in range(self.held):
                if note_at(self.notes, i).end < sample:
                    index, sample = i, note_at(self.notes, i).end
            if self.held < self.count and waiting.onset < sample:
                # A row holds one note, and when too many are held the oldest gives way.
                index, sample = 0 if self.held >= self.polyphony else self.held, waiting.onset
                for i in range(self.held):
                    index = i if note_at(self.notes, i).row == waiting.row else index
            self.due = sample
            if sample >= before:
                break
            event = note_at(self.log, self.logged % LOG_LENGTH)
            copy(note_at(self.notes, index), event)
            self.logged += 1
            event.starts = index == self.held
            if event.starts:
                self.held += 1
            else:
                event.end, self.held, self.count = sample, self.held - 1, self.count - 1
                for i in range(index, self.count):
                    copy(note_at(self.notes, i + 1), note_at(self.notes, i))

    @compiled("void(f8[::1], i8, i8, f8, i8, b1, i8, i8)")
    def play(
        self, levels: Floats, block_start: int, now: int, period: float,
        beat: int, is_offbeat: bool, step: int, generation: int,
    ) -> None:  # fmt: skip
        """Plan the notes of these levels. `beat` draws the chances."""
        self.now, self.reached = block_start, now
        run_unit(self, 0, 0)
        # Swing never delays a chord past the next one, however the tempo has changed.
        chord = self.chord
        for i in range(self.count):
            note = note_at(self.notes, i)
            if i >= self.held:
                note.onset, note.end = now, now + note.length if note.length else note.end
            if not note.length and note.end != NEVER:
                note.end = now + (note.onset == now)
        self.due, self.reached = now, now + 1
        run_unit(self, 0, 0)

        chord.beat, width = beat, chord.pitches.size
        for i in range(width):
            row_at(chord.rows, i).level = levels[i] if i < levels.size else 0.0
        run_unit(chord, 0, width)
        swing = self.swing if is_offbeat else -self.swing
        onset = now + round(swing * period) if swing > 0 else now
        length = 0 if chord.notes == TIED else round(self.gate * period * (1 - swing)) or 1
        for i in range(self.count):
            note = note_at(self.notes, i)
            if note.end == NEVER and (
                note.row >= width or row_at(chord.rows, note.row).tie != HELD
            ):
                note.end = onset + (note.onset == onset)

        room = self.polyphony - chord.tied if self.velocity else 0
        room = room if room < chord.starting else chord.starting
        seen = placed = 0
        for i in range(width):
            row = row_at(chord.rows, i)
            if not row.strength > 0:
                continue
            # A chord that is too large is thinned evenly.
            if placed < room and seen == (2 * placed + 1) * chord.starting // (2 * room):
                note = note_at(self.notes, self.count + placed)
                note.row, note.cell, note.generation = i, i * self.steps + step, generation
                note.onset, note.length = onset, length
                note.end, row.tie = (onset + length, FREE) if length else (NEVER, HELD)
                note.pitch = chord.pitches[i] + self.transpose * (chord.kinds[i] != DRUM)
                note.velocity = self.velocity * row.strength
                placed += 1
            seen += 1
        self.count += placed
        self.due = now
