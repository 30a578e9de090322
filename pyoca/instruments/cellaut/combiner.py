"""Join the sounds of a chord in another way than by adding them."""

import numpy as np

from pyoca.dsp.space import speakers
from pyoca.dsp.units import FloatRows, Unit
from pyoca.engine.clock import NEVER
from pyoca.instruments.cellaut.mixer import Mixer
from pyoca.instruments.cellaut.pointers import tail
from pyoca.instruments.cellaut.voices import MOST_VOICES, voice_at
from pyoca.jit import Floats

_FRONT = 0.5


class Gatherer(Unit):
    """Lays out the sound of each row that has one in `sounds`, and their product in `joined`.

    A closed gate makes its factor 1, so sounds join and leave without a jump. With no gate open,
    the product is silence.
    """

    mixer: Mixer
    sounds: FloatRows
    count: int
    joined: Floats
    work: FloatRows

    def __init__(self, mixer: Mixer) -> None:
        block = mixer.out.shape[1]
        mixer.dry, mixer.envelopes, self.sounds = np.zeros((3, MOST_VOICES, block))
        self.mixer, self.joined, self.work = mixer, np.zeros(block), np.zeros((3, block))

    def run(self, start: int, stop: int) -> None:
        mixer, voices, joined = self.mixer, self.mixer.voices, tail(self.joined, 0)
        factor, gate, closed = tail(self.work, 0), tail(self.work, stop), tail(self.work, 2 * stop)
        for n in range(stop):
            joined[n] = closed[n] = 1.0
        row, self.count = -1, 0
        while True:
            last, row = row, NEVER
            for i in range(voices.count):
                if last < voice_at(voices.table, i).row < row:
                    row = voice_at(voices.table, i).row
            if row == NEVER:
                break
            sound = tail(self.sounds, self.count * stop)
            self.count += 1
            for n in range(stop):
                sound[n] = factor[n] = gate[n] = 0.0
            for i in range(voices.count):
                voice = voice_at(voices.table, i)
                dry, envelope = tail(mixer.dry, i * stop), tail(mixer.envelopes, i * stop)
                first, gain = voice.start - voices.sequencer.now + stop, voice.gain
                for n in range(first if first > start else start, stop * (voice.row == row)):
                    sound[n] += gain * envelope[n] * dry[n]
                    factor[n] += gain / voice.trim * envelope[n] * dry[n]
                    gate[n] += envelope[n]
            for n in range(stop):
                shut = 1 - gate[n] if gate[n] < 1 else 0.0
                joined[n] *= shut + factor[n]
                closed[n] *= shut
        for n in range(stop):
            joined[n] -= closed[n]


class Wipe(Unit):
    out: FloatRows

    def run(self, start: int, stop: int) -> None:
        samples = tail(self.out, 0)
        for n in range(self.out.size):
            samples[n] = 0.0


class Centre(Unit):
    """Adds a joined chord, which has no one cell's place, to the front of `out`."""

    sound: Floats
    out: FloatRows

    def run(self, start: int, stop: int) -> None:
        channels = self.out.shape[0]
        left, right, near, far = speakers(_FRONT * (channels > 1), channels)
        for n in range(stop):
            self.out[left, n] += near * self.sound[n]
            self.out[right, n] += far * self.sound[n]
