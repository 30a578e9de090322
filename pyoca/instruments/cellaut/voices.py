"""Sound a sequencer's notes: on the built-in piano, a sample, or something the host plays."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from pyoca import arrays
from pyoca.engine.clock import NEVER
from pyoca.instruments.cellaut import strings
from pyoca.jit import Floats

_PIANO_GAIN = 0.6


class HostSound(Protocol):
    """A sound that the host renders between an engine's `render` and its `mix`."""

    def read(self, stream: int) -> Floats:
        """This block."""

    def use(self) -> "HostSound":
        """Count one more voice that reads it."""

    def close(self) -> None:
        """Count one less."""


class Chord(NamedTuple):
    """One block, in the forms that `combine` can ask for. Each sounding cell has a row."""

    total: Floats
    sounds: Floats
    factors: Floats  # the sounds, untrimmed
    gates: Floats


class Voice:
    """A sound under an envelope that rises from `start` and falls from `end`."""

    trim = 1.0  # the part of its gain that makes room for the other notes of a sum

    def __init__(self, cell: int, start: int, gain: float, attack: float, release: float) -> None:
        self.cell, self.start, self.end = cell, start, NEVER
        self.gain, self.attack, self.release, self.level = gain, attack, release, 0.0

    def sound(self, offset: int, size: int) -> Floats:
        """The samples from `offset` to the end of a block of `size`."""
        raise NotImplementedError

    def let_go(self, sample: int) -> None:
        self.end = min(self.end, sample)

    def close(self) -> None:
        pass


class Piano(Voice):
    def strike(self, frequency: float, velocity: float, sr: float, largest_chord: int) -> None:
        self.trim = _PIANO_GAIN / math.sqrt(largest_chord)
        self.gain *= self.trim
        self.string = np.empty(strings.STRING_STATE, np.float32)
        strings.strike(frequency, velocity, sr, self.string)

    def sound(self, offset: int, size: int) -> Floats:
        sound = np.empty(size - offset)
        strings.ring(self.string, sound)
        return sound


class Sample(Voice):
    """It plays to its end, whatever the note's length."""

    def load(self, samples: Floats) -> None:
        self._rest, self.end = samples, self.start + samples.size

    def sound(self, offset: int, size: int) -> Floats:
        sound, self._rest = self._rest[: size - offset], self._rest[size - offset :]
        return sound

    def let_go(self, sample: int) -> None:
        pass


class HostVoice(Voice):
    def connect(self, tap: HostSound, stream: int, delay: int) -> None:
        """A sound that was built for the note began with the block, so it is delayed."""
        self._tap, self._stream, self._late = tap, stream, arrays.zeros(delay)

    def sound(self, offset: int, size: int) -> Floats:
        block, delay = self._tap.read(self._stream), self._late.size
        if not delay:
            return block[offset:]
        sound = np.empty(size)
        arrays.copy_into(self._late, sound)
        arrays.copy_into(block, sound[delay:])
        arrays.copy_into(block[size - delay :], self._late)
        return sound[offset:]

    def close(self) -> None:
        self._tap.close()


class VoicePool:
    """The voices of one stream."""

    def __init__(self, sr: float) -> None:
        self.voices: list[Voice] = []
        self._newest: dict[int, Voice] = {}
        self._quick = float(np.exp(-1 / (0.002 * sr)))

    def start(self, voice: Voice, polyphony: int) -> None:
        """Tails are cut short when they outnumber the notes, so the work has a limit."""
        old = self._newest.get(voice.cell)
        if isinstance(old, Sample):
            self._choke(old, voice.start)
        self._newest[voice.cell] = voice
        self.voices.append(voice)
        most = max(2 * polyphony, 32)
        if len(self.voices) > most:
            self._choke(self._oldest_tail(voice.start), voice.start)
        if len(self.voices) > 2 * most:
            self._drop(self.voices[0])

    def stop(self, cell: int, sample: int) -> None:
        if voice := self._newest.get(cell):
            voice.let_go(sample)

    def clear(self) -> None:
        for voice in list(self.voices):
            self._drop(voice)

    def add_up(self, out: Floats, now: int) -> None:
        """Only the piano is limited, so that the user's own sounds pass exactly."""
        if not self.voices:
            arrays.fill(out, 0.0)
            return
        size, others = out.size, []
        rows = arrays.zeros((3, size))
        for voice in list(self.voices):
            if not isinstance(voice, Piano):
                others.append(voice)
                continue
            # As `_add`, but in one call: a chord with its tails is dozens of strings.
            offset = voice.start - now if voice.start > now else 0
            voice.level = strings.add_string(
                voice.string, voice.level, voice.end - now - offset, voice.attack, voice.release,
                voice.gain, offset, rows,
            )  # fmt: skip
            if not voice.level and voice.end < now + size:
                self._drop(voice)
        arrays.copy_into(rows[0], out)
        strings.limit(out)
        for voice in others:
            self._add(voice, now, out, rows[2])

    def chord(self, size: int, now: int) -> Chord:
        """The same block as `add_up` makes, with its cells apart as well."""
        rows = {cell: row for row, cell in enumerate(sorted({v.cell for v in self.voices}))}
        total, pianos, sound = arrays.zeros((3, size))
        sounds, factors, gates = arrays.zeros((3, len(rows), size))
        for voice in list(self.voices):
            row = rows[voice.cell]
            arrays.fill(sound, 0.0)
            self._add(voice, now, sound, gates[row])
            arrays.add_into(sound, pianos if isinstance(voice, Piano) else total, 1.0)
            arrays.add_into(sound, sounds[row], 1.0)
            arrays.add_into(sound, factors[row], 1 / voice.trim)
        strings.limit(pianos)
        arrays.add_into(pianos, total, 1.0)
        return Chord(total, sounds, factors, gates)

    def _add(self, voice: Voice, now: int, out: Floats, gate: Floats) -> None:
        offset = max(voice.start - now, 0)
        held = voice.end - now - offset
        voice.level = strings.envelop(
            voice.sound(offset, out.size), voice.level, held, voice.attack, voice.release,
            voice.gain, out[offset:], gate[offset:],
        )  # fmt: skip
        if not voice.level and held < out.size - offset:
            self._drop(voice)

    def _oldest_tail(self, now: int) -> Voice:
        tails = (v for v in self.voices if v.end <= now or isinstance(v, Sample))
        return next((v for v in tails if v.release > self._quick or v.end > now), self.voices[0])

    def _choke(self, voice: Voice, sample: int) -> None:
        voice.end, voice.release = min(voice.end, sample), min(voice.release, self._quick)

    def _drop(self, voice: Voice) -> None:
        self.voices.remove(voice)
        if self._newest.get(voice.cell) is voice:
            del self._newest[voice.cell]
        voice.close()
