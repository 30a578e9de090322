"""The five instruments at their defaults, beside plain pyo objects that make as many sines and
transforms. Both are paced, and both play the same two recordings.
"""

import pyo

from pyoca import Alloy, CAOscBank, CellAut, HistogramSynth, SpectralConway
from tests.benchmarks.graphs import flute, graph, voice
from tests.benchmarks.pacing import paced, percentile
from tests.benchmarks.report import figure

HEADING = "block", "mean", "plain pyo", "cost", "99th percentile", "plain pyo", "cost"
SECONDS = 10


def five():
    a, b = flute(), voice()
    banks = CAOscBank(seed=1), HistogramSynth(seed=1), SpectralConway(a)
    return [CellAut(), *banks, Alloy(a, b, seed=1)]


def plain_notes():
    envelope = pyo.TrigEnv(pyo.Metro(0.25).play(), pyo.HannTable(), 0.25, mul=0.05)
    return pyo.Osc(pyo.HarmTable([1, 0.5, 0.25]), [220 + 55 * n for n in range(8)], mul=envelope)


def plain_sines(count):
    levels = pyo.SigTo([1 / count] * count, 0.01)
    return pyo.Sine([100 * n for n in range(1, count + 1)], mul=levels)


def plain_blend(a, b):
    return pyo.PVSynth(pyo.PVMorph(*(pyo.PVAnal(sound, 1024, 2) for sound in (a, b))))


def plain_five():
    return [plain_notes(), *map(plain_sines, (32, 16, 48)), plain_blend(flute(), voice())]


def compared(ours, theirs):
    """The means and their ratio, then the same for the 99th percentiles."""
    for a, b in (ours.mean(), theirs.mean()), (percentile(ours), percentile(theirs)):
        yield from (figure(100 * a, "%"), figure(100 * b, "%"), figure(a / b, "x"))


def rows(_):
    yield "share of a block", *HEADING
    for block in (256, 64):
        ours, theirs = paced([graph(five), graph(plain_five)], block, SECONDS, turns=10)
        yield "all five", str(block), *compared(ours.work, theirs.work)
