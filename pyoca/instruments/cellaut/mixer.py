"""Sound the voices: on the piano, from samples, or from what the host plays."""

from typing import Any

import numpy as np

from pyoca.dsp.level import KNEE, bent
from pyoca.dsp.simd import LANES
from pyoca.dsp.space import speakers
from pyoca.dsp.units import FloatRows, Unit, compiled
from pyoca.instruments.cellaut import piano
from pyoca.instruments.cellaut.notes import DRUM, HOST, PIANO
from pyoca.instruments.cellaut.pointers import floats_at, tail
from pyoca.instruments.cellaut.voices import Voices, aligned, voice_at
from pyoca.jit import Floats, Singles, helper

_SILENT = 1e-4
_FIRST = 0, 0, 1.0, 0.0  # the first speaker alone


@helper
def _envelop(mixer: Any, voice: Any, held: int, at: int, size: int) -> None:
    """Write an envelope that rises for `held` samples and then falls, until it is silent."""
    block = mixer.powers.shape[1]
    while size > 0:
        rises = held > 0
        pole, powers = voice.attack if rises else voice.release, tail(mixer.powers, rises * block)
        if powers[0] != pole:
            power = 1.0
            for n in range(block):
                power = power * pole if power > 1e-30 else 0.0
                powers[n] = power
        target, floor = (1.0, 0.0) if rises else (0.0, _SILENT)
        gap, envelope = voice.level - target, tail(mixer.envelopes, at)
        length = held if 0 < held < size else size
        for n in range(length):
            level = target + gap * powers[n]
            envelope[n] = level if level > floor else 0.0
        voice.level = envelope[length - 1]
        held, at, size = held - length, at + length, size - length


@helper
def _empty_into(sound: Any, out: Any, size: int) -> None:
    """Limit the sound, add it to `out`, and clear it."""
    is_loud = False
    for n in range(size):
        is_loud |= abs(sound[n]) > KNEE
    for n in range(size * is_loud):
        sound[n] = bent(sound[n])
    for n in range(size):
        out[n] += sound[n]
        sound[n] = 0.0


class Mixer(Unit):
    """Adds the voices to `out`, after they have run over the same span.

    Only the built-in sounds are limited, so that the user's own pass exactly. If `dry` and
    `envelopes` have a row for each voice, they are left holding those of the span.
    """

    voices: Voices
    out: FloatRows
    built_in: FloatRows
    dry: FloatRows
    envelopes: FloatRows
    powers: FloatRows  # of the last release and the last attack that were used
    amplitudes: Singles
    chunks: Singles

    def __init__(self, voices: Voices, out: Floats) -> None:
        block = out.shape[1]
        self.voices, self.out, self.built_in = voices, out, np.zeros(out.shape)
        self.dry, self.envelopes = np.zeros((2, 1, block))
        self.powers, self.chunks = np.zeros((2, block)), aligned(block + 2 * piano.BATCH)
        self.amplitudes = aligned(2 * self.chunks.size)

    @compiled(fast=True)
    def run(self, start: int, stop: int) -> None:
        voices, (channels, block) = self.voices, self.out.shape
        for index in range(voices.count):
            voice, origin = voice_at(voices.table, index), voices.sequencer.now - stop
            first = voice.start - origin if voice.start - origin > start else start
            now, size = origin + first, stop - first
            scratch = first + index * block * (self.dry.shape[0] > 1)
            sound, envelope = tail(self.dry, scratch), tail(self.envelopes, scratch)
            if voice.kind == PIANO:
                late = (now + voices.phase) % LANES
                piano.ring(voices.strings, voice.string, late + size, self.amplitudes, self.chunks)
                chunks = tail(self.chunks, late)
                for n in range(size):
                    sound[n] = chunks[n]
            else:
                played = first if voice.kind == HOST else now - voice.start
                samples, rest = floats_at(voice.source + 8 * played), voice.length - played
                if voice.kind == HOST:
                    floats_at(voice.source - 8)[0] = 0.0  # its `Tap` is not idle
                for n in range(size):
                    sound[n] = samples[n] if n < rest else 0.0
            _envelop(self, voice, voice.end - now, scratch, size)

            out = self.built_in if voice.kind <= DRUM else self.out
            left, right, near, far = speakers(voice.place, channels) if voice.place else _FIRST
            for side in range(1 + (far > 0)):
                gain = voice.gain * (far if side else near)
                speaker = tail(out, (right if side else left) * block + first)
                for n in range(size):
                    speaker[n] += gain * envelope[n] * sound[n]
        for at in range(start, channels * block * (voices.count > 0), block):
            _empty_into(tail(self.built_in, at), tail(self.out, at), stop - start)
