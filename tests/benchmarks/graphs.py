"""The pyo graphs that several benchmarks share."""

from contextlib import contextmanager
from typing import NamedTuple

import pyo

from pyoca import Alloy, CAOscBank, CellAut, Continuous, HistogramSynth, SpectralConway
from tests.benchmarks.pacing import SR
from tests.benchmarks.timing import repeated

BLOCK = 256


@contextmanager
def manual_server(block=BLOCK, channels=1):
    server = pyo.Server(SR, channels, block, duplex=0, audio="manual", verbosity=1)
    server.deactivateMidi()
    server.boot().start()
    try:
        yield server
    finally:
        server.stop()
        server.shutdown()


def playing(server, sound, seconds):
    """A job that renders about this long, with nothing but this sound switched on."""
    render = repeated(server.process, round(seconds * SR / server.getBufferSize()))
    sound.stop()

    def job():
        sound.out()
        render()
        sound.stop()

    return job


def graph(make, channels=1):
    """A player for `paced`: a server that plays the sound or sounds that `make` returns."""

    @contextmanager
    def player(block):
        with manual_server(block, channels) as server:
            made = make()
            _playing = [sound.out() for sound in (made if isinstance(made, list) else [made])]
            yield server.process

    return player


class Tone(NamedTuple):
    """Partials spaced evenly, so that every harmonic of each lies below 21 kHz."""

    harmonics: int = 1
    vibrato: float = 0
    freq: float = 20

    def stretch(self, size):
        return 1024 / size / self.harmonics


TONES = {
    "sines": Tone(),
    "sines with vibrato": Tone(vibrato=0.01),
    "saws of 10 harmonics": Tone(10),
    "saws of 10 harmonics with vibrato": Tone(10, 0.01),
    "saws of 100 harmonics": Tone(100),
}


def full_bank(size, tone=TONES["sines"], **settings):
    """A bank in which every partial sounds, and takes a new level in every generation."""
    restless = Continuous([0.3, 1] * 4, size, seed=1)  # chaotic, and never below 0.3
    freq = pyo.Sine(5, mul=tone.freq * tone.vibrato, add=tone.freq) if tone.vibrato else tone.freq
    table = pyo.SawTable(tone.harmonics) if tone.harmonics > 1 else None
    return CAOscBank(restless, freq=freq, stretch=tone.stretch(size), table=table, **settings)


def flute():
    return pyo.SfPlayer(f"{pyo.SNDS_PATH}/../../examples/snds/flute.aif", loop=True)


def voice():
    return pyo.SfPlayer(f"{pyo.SNDS_PATH}/transparent.aif", loop=True)


# Each instrument at its defaults. Those that need input get recordings that come with pyo.
DEFAULTS = {
    "CellAut": CellAut,
    "CAOscBank": lambda: CAOscBank(seed=1),
    "Alloy": lambda: Alloy(flute(), voice(), seed=1),
    "SpectralConway": lambda: SpectralConway(flute()),
    "HistogramSynth": lambda: HistogramSynth(seed=1),
}
