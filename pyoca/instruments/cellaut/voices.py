"""Give each note in a sequencer's log a voice, and take it back when it has rung out."""

import math
from typing import Any

import numpy as np

from pyoca.dsp.simd import LANES
from pyoca.dsp.units import Unit
from pyoca.engine.clock import NEVER
from pyoca.instruments.cellaut import piano, pointers
from pyoca.instruments.cellaut.notes import DRUM, HOST, PIANO, SAMPLE, note_at
from pyoca.instruments.cellaut.pointers import copy, tail
from pyoca.instruments.cellaut.sequencer import LOG_LENGTH, MOST_HELD, Sequencer
from pyoca.jit import Floats, Singles, helper

MOST_VOICES = 4 * MOST_HELD

# `source` is the address of the samples. Sounds that share a `group` below 0 cut one another off.
SOUND = np.dtype(
    [(name, np.int64) for name in ("kind", "source", "channels", "length", "group", "is_gated")]
)
# `attack` and `release` are the envelope's poles. `trim` is the part of `gain` that makes room
# for the rest of a chord. `string` is where the voice's string starts in `Voices.strings`.
_WHOLES = ("kind", "source", "length", "group", "row", "start", "end", "string", "is_tail")
_REALS = ("level", "attack", "release", "gain", "trim", "pitch", "place")
VOICE = np.dtype([*((name, np.int64) for name in _WHOLES), *((name, float) for name in _REALS)])
sound_at, voice_at = pointers.reader(SOUND), pointers.reader(VOICE)
_SOUND_BYTES = SOUND.itemsize


@helper
def _drop(voices: Any, index: int) -> None:
    string = voice_at(voices.table, index).string
    voices.count -= 1
    for i in range(index, voices.count):
        copy(voice_at(voices.table, i + 1), voice_at(voices.table, i))
    voice_at(voices.table, voices.count).string = string


@helper
def _join_tail(voices: Any, index: int) -> None:
    """Let a string that has just been released ring on in an earlier one that is tuned alike."""
    new = voice_at(voices.table, index)
    for i in range(index):
        old = voice_at(voices.table, i)
        is_alike = (old.row == new.row) & (old.pitch == new.pitch) & (old.place == new.place)
        is_alike &= (old.release == new.release) & (old.trim == new.trim)
        if is_alike & (old.is_tail != 0) & (old.level > 0):
            level = old.level + new.level
            kept, added = old.level * old.gain, new.level * new.gain
            first, second = tail(voices.strings, old.string), tail(voices.strings, new.string)
            for k in range(piano.AMPLITUDES):
                first[k] = (kept * first[k] + added * second[k]) / (level * old.trim)
            old.level, old.gain, new.level = level, old.trim, 0.0
            return


@helper
def _make_way(voices: Any, group: int, now: int, is_crowded: bool) -> None:
    """Cut off the recordings of this group, and in a crowd the oldest tail."""
    for i in range(voices.count):
        old = voice_at(voices.table, i)
        is_recording = (old.kind == DRUM) | (old.kind == SAMPLE)
        is_lingering = old.release > voices.quick if old.end <= now else is_recording
        if (is_crowded & is_lingering) | (is_recording & (old.group == group)):
            is_crowded &= not is_lingering
            old.end = now if now < old.end else old.end
            old.release = voices.quick if voices.quick < old.release else old.release


class Voices(Unit):
    """One stream's voices, oldest first. It runs after its sequencer, over the same span."""

    sequencer: Sequencer
    sounds: Floats
    places: Floats
    table: Floats
    strings: Singles
    sr: float
    quick: float
    attack: float
    release: float
    trim: float
    stream: int
    phase: int  # chunks of the piano begin where this and the sample add up to a multiple
    read: int
    count: int

    def __init__(self, sequencer: Sequencer, stream: int, sr: float) -> None:
        self.stream = stream
        self.sequencer, self.sr, self.quick = sequencer, sr, math.exp(-1 / (0.002 * sr))
        self.table = pointers.table(VOICE, MOST_VOICES)
        self.table.view(VOICE)["string"] = piano.STRING * np.arange(MOST_VOICES)
        self.strings = aligned(MOST_VOICES * piano.STRING)

    def run(self, start: int, stop: int) -> None:
        for index in range(self.count - 1, -1, -1):
            voice = voice_at(self.table, index)
            if voice.end < self.sequencer.now - stop:
                if voice.kind == PIANO and not voice.is_tail:
                    voice.is_tail = 1
                    _join_tail(self, index)
                if not voice.level:
                    _drop(self, index)

        log, logged = self.sequencer.log, self.sequencer.logged
        # Tails are cut short when they outnumber the notes, so the work has a limit.
        most = 2 * self.sequencer.polyphony if self.sequencer.polyphony > 16 else 32
        while self.read < logged:
            is_lost = logged - self.read > LOG_LENGTH  # so every note may have ended
            self.read = logged - LOG_LENGTH if is_lost else self.read
            note = note_at(log, self.read % LOG_LENGTH)
            self.read += 1
            now = note.onset if note.starts else note.end
            for i in range(self.count):
                voice = voice_at(self.table, i)
                if (voice.end == NEVER) & (is_lost | (voice.row == note.row)):
                    voice.end = now
            sound = sound_at(self.sounds, note.row % (self.sounds.size * 8 // _SOUND_BYTES))
            if (note.starts == 0) | ((sound.kind == HOST) & (note.source == 0)):
                continue
            group = sound.group if sound.group < 0 else note.row
            _make_way(self, group, now, self.count >= most)
            if self.count >= 2 * most:
                _drop(self, self.count * 0)
            voice = voice_at(self.table, self.count)
            self.count += 1
            voice.kind, voice.length = sound.kind, sound.length
            voice.source = sound.source + self.stream % sound.channels * sound.length * 8
            voice.row, voice.group, voice.pitch = note.row, group, note.pitch
            voice.start, voice.end, voice.is_tail, voice.level = now, NEVER, 0, 0.0
            voice.attack, voice.release, voice.trim = self.attack, self.release, 1.0
            voice.place = self.places[note.row] if note.row < self.places.size else 0.0
            if sound.kind == PIANO:
                voice.trim = self.trim
                string, late = tail(self.strings, voice.string), (now + self.phase) % LANES
                piano.strike(string, note.pitch, note.velocity, late, self.sr)
            elif sound.kind == HOST:
                voice.source = note.source
                voice.release = self.attack if sound.is_gated else self.release
            else:  # a recording plays to its end, whatever the note's length
                voice.end, voice.attack, voice.release = now + sound.length, 0.0, self.attack
            voice.gain = note.velocity * voice.trim


def aligned(size: int) -> Singles:
    """Zeros that start a cache line, so that no vector straddles two."""
    memory = np.zeros(size + LANES, np.float32)
    skipped = -memory.ctypes.data // 4 % LANES
    return memory[skipped : skipped + size]
