"""Play a default or a preset through public names alone, and reduce it to a fingerprint."""

import inspect
from pathlib import Path

import numpy as np
import soundfile

import pyoca
from pyoca.objects.base import pyo

SECONDS = 16
PART_SECONDS = 0.5
DEFAULT = "default"
_SUMS = 24
_RECORDINGS = Path(pyo.__file__).parent / "examples" / "snds"
_INPUTS = {"a": "flute.aif", "b": "drumloop.wav", "input": "flute.aif"}


def _looped(name, length):
    """Sample for sample, whatever its rate, so that no resampler is pinned with it."""
    samples = soundfile.read(_RECORDINGS / name, dtype="float32", always_2d=True)[0][:, 0]
    table = pyo.DataTable(length)
    np.asarray(table.getBuffer())[:length] = np.resize(samples, length)
    return pyo.TableScan(table)


def _record(server, cls, preset):
    sr, block = server.getSamplingRate(), server.getBufferSize()
    length = round(SECONDS * sr)
    parameters = inspect.signature(cls).parameters
    values = {name: _looped(file, length) for name, file in _INPUTS.items() if name in parameters}
    if "seed" in parameters:
        values["seed"] = 1
    instrument = cls(**values) if preset == DEFAULT else cls.preset(preset, **values)
    assert len(instrument) == 1
    table = pyo.DataTable(length + block)
    recorder = pyo.TableFill(instrument, table)
    for _ in range(-(-length // block)):
        server.process()
    recorder.stop()
    return np.array(table.getBuffer(), float)[:length]


def play(case):
    """A case is "CLASS PRESET RATE BLOCK"."""
    name, preset, sr, block = case.split()
    server = pyo.Server(int(sr), 2, int(block), 0, "manual")
    server.deactivateMidi()
    server.boot().start()
    try:
        return _record(server, getattr(pyoca, name), preset)
    finally:
        server.stop()
        server.shutdown()


def fingerprint(sound):
    """For each part, a few sums in which every sample stands once, with a random sign.

    This is linear, and keeps energy on average. So the energy of the difference between two
    fingerprints is that between the sounds: to about 0.3 dB, or 1.3 dB if it lies in one part.
    """
    parts = sound.reshape(round(SECONDS / PART_SECONDS), -1)
    signs = np.random.RandomState(0).randint(2, size=parts.shape) * 2 - 1  # a frozen generator
    starts = np.arange(_SUMS) * parts.shape[1] // _SUMS
    return np.add.reduceat(parts * signs, starts, axis=1)


def difference(found, pinned):
    """In decibels: over the whole sound, and each part's share of that."""
    shares = np.square(found - pinned).sum(axis=1) / np.square(pinned, dtype=float).sum() + 1e-30
    return 10 * np.log10(shares.sum()), 10 * np.log10(shares)
