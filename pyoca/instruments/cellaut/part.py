"""One stream of a sequencer: its notes, its voices, and their state."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np

from pyoca import arrays
from pyoca.dsp.simd import LANES
from pyoca.dsp.units import Unit
from pyoca.engine.clock import NEVER
from pyoca.engine.values import Values
from pyoca.instruments.cellaut import piano, pointers
from pyoca.instruments.cellaut.chords import ROW
from pyoca.instruments.cellaut.combiner import Centre, Gatherer, Wipe
from pyoca.instruments.cellaut.mixer import Mixer
from pyoca.instruments.cellaut.notes import HOST, NOTE, PIANO
from pyoca.instruments.cellaut.sequencer import MOST_HELD, Sequencer
from pyoca.instruments.cellaut.voices import VOICE, Voices
from pyoca.jit import Array, Floats

_TIMES = frozenset({"onset", "start", "end"})
_ADDRESSES = frozenset({"source", "string"})


class Part:
    def __init__(self, pitches: Floats, kinds: Floats, stream: int, sr: float) -> None:
        self.sequencer = Sequencer()
        self.chord, self.voices = self.sequencer.chord, Voices(self.sequencer, stream, sr)
        self.chord.pitches, self.chord.kinds = pitches, kinds
        self.chord.rows = pointers.table(ROW, pitches.size)
        self.notes, self.log = self.sequencer.notes.view(NOTE), self.sequencer.log.view(NOTE)
        self.told = 0  # how much of the log Python has seen
        self._table = self.voices.table.view(VOICE)

    def connect(self, out: Floats, is_summed: bool) -> list[Unit]:
        """The units that sound it. Unless it is summed, `centre` must follow them."""
        self.mixer = Mixer(self.voices, out if is_summed else np.zeros(out.shape))
        if is_summed:
            return [self.sequencer, self.voices, self.mixer]
        self.gatherer, self.centre = Gatherer(self.mixer), Centre()
        self.centre.sound, self.centre.out = self.gatherer.joined, out
        wipe = Wipe()
        wipe.out = self.mixer.out
        return [self.sequencer, self.voices, wipe, self.mixer, self.gatherer]

    def combine(self, function: Callable[[Floats], Any]) -> None:
        """Sound what a user's function makes of the block that has been gathered."""
        if not self.gatherer.count:
            return
        out, sounds = self.gatherer.joined, self.gatherer.sounds[: self.gatherer.count]
        joined = np.array(function(arrays.copy(sounds)), np.float64, copy=None, order="C")
        if joined.shape != out.shape:
            raise ValueError(f"it must return {out.size} samples, not {joined.shape}")
        arrays.copy_into(joined if joined.flags.writeable else joined.copy(), out)
        self.centre.run(0, out.size)

    def gates(self) -> Floats:
        gates = arrays.zeros(self.chord.pitches.size)
        for row in self.notes["row"][: self.sequencer.held].tolist():
            gates[row : row + 1] = 1
        return gates

    @property
    def sounding(self) -> Array:
        return self._table[: self.voices.count]

    def reach(self, sample: int) -> None:
        """Log the starts and ends before this sample."""
        self.sequencer.reached = sample
        self.sequencer.run(0, 0)

    def forget(self) -> None:
        sequencer = self.sequencer
        sequencer.held = sequencer.count = self.voices.count = 0
        self.told = self.voices.read = sequencer.logged
        self.chord.last_picked = -1
        arrays.fill(self.chord.rows, 0.0)

    def take_over(self, old: Self) -> None:
        sequencer, count = self.sequencer, old.sequencer.count
        for name in ("now", "due", "held", "count"):
            setattr(sequencer, name, getattr(old.sequencer, name))
        arrays.copy_into(old.notes[:count], self.notes)
        arrays.copy_into(old.chord.rows, self.chord.rows)
        self.chord.last_picked = old.chord.last_picked
        self.voices.count, self.voices.phase = old.voices.count, old.voices.phase
        strings = self.sounding["string"].tolist()
        arrays.copy_into(old.sounding, self._table)
        for voice, string in zip(self.sounding, strings, strict=True):
            source, voice["string"] = old.voices.strings[voice["string"] :], string
            arrays.copy_into(source[: piano.STRING], self.voices.strings[string:])

    def state(self, now: int, is_known: Callable[[int, int], bool]) -> Values:
        """As JSON data. `is_known` tells if a row's sound is still the one at an address."""
        voices = []
        for voice in self.sounding:
            if voice["kind"] == PIANO or is_known(voice["row"], voice["source"]):
                amplitudes = self.voices.strings[voice["string"] :][: piano.AMPLITUDES]
                rings = amplitudes.tolist() if voice["kind"] == PIANO else []
                voices.append({**_described(voice, now), "amplitudes": rings})
        return {
            "notes": [_described(note, now) for note in self.notes[: self.sequencer.count]],
            "held": self.sequencer.held,
            "last_picked": self.chord.last_picked,
            "phase": (now + self.voices.phase) % LANES,
            "voices": voices,
        }

    def resume(self, saved: Values, now: int, find: Callable[[int], tuple[int, int, int]]) -> None:
        """`find` gives the kind, the address and the length of a row's sound."""
        sequencer, voices = self.sequencer, self.voices
        held = min(max(saved["held"], 0), len(saved["notes"]), MOST_HELD)
        notes = saved["notes"][: held + MOST_HELD]
        for note, data in zip(self.notes, notes, strict=False):
            _fill(note, data, now)
            note["row"] = max(note["row"], 0)
        sequencer.held, sequencer.count, sequencer.due = held, len(notes), now
        self.chord.last_picked = saved["last_picked"]
        voices.count, voices.phase = 0, (saved["phase"] - now) % LANES
        for data in saved["voices"][: len(self._table)]:
            voice = self._table[voices.count]
            _fill(voice, data, now)
            if voice["kind"] == PIANO:
                string = voices.strings[voice["string"] :][: piano.STRING]
                piano.tune(string, voice["pitch"], voices.sr)
                string[: piano.AMPLITUDES] = data["amplitudes"]
            else:
                kind, voice["source"], voice["length"] = find(int(voice["row"]))
                if kind != voice["kind"] or (kind == HOST and not voice["source"]):
                    continue
            voices.count += 1


def _described(record: Any, now: int) -> Values:
    """Times count from now, and a time that never comes is None."""
    fields = zip(record.dtype.names, record.item(), strict=True)
    return {
        name: (None if value == NEVER else value - now) if name in _TIMES else value
        for name, value in fields
        if name not in _ADDRESSES
    }


def _fill(record: Any, data: Values, now: int) -> None:
    for name in record.dtype.names:
        if name in _TIMES:
            record[name] = NEVER if data[name] is None else data[name] + now
        elif name not in _ADDRESSES:
            record[name] = data[name]
