"""An instrument of your own: a bank of resonators, which live cells strike."""

import numpy as np
from pyo import *

from pyoca import kit


@kit.kernel("void(f8[:, ::1], f8[::1], f8)")
def strike(bars, levels, force):
    for index in range(len(bars)):
        bars[index, 3] = force * levels[index]


@kit.kernel("void(f8[:, ::1], f8, f8, f8, f8[:])")
def ring(bars, turn, fall, softness, out):
    """A bar is a point that circles as it dies away, and the push that it is still to get."""
    for index in range(len(bars)):
        angle = turn * (index + 1) ** 1.1
        spin = fall * np.exp(1j * angle) if angle < 3 else 0j  # silent near half the sample rate
        point, push, blow = complex(bars[index, 0], bars[index, 1]), bars[index, 2], bars[index, 3]
        for n in range(out.size):
            blow, push = blow * softness, push * softness + blow * (1 - softness)
            point = point * spin + push * (1 - softness)
            out[n] += point.imag / len(bars)
        bars[index, 0], bars[index, 1] = point.real, point.imag
        bars[index, 2], bars[index, 3] = push * (push > 1e-12), blow * (blow > 1e-12)


class ResonatorEngine(kit.Engine):
    spec = kit.declare(
        "Resonators",
        "Resonators that live cells strike.",
        [
            kit.number("freq", 110, 20, 400, "The lowest resonator.", unit="Hz"),
            kit.number("decay", 0.2, 0.01, 1, "How long they ring.", unit="s"),
        ],
        {"bells": kit.Preset("Slow and long.", {"rule": 110, "time": 0.3, "decay": 0.8})},
    )
    kept = ("bars",)  # snapshots hold these arrays

    def build(self):
        self.bars = np.zeros((self.streams, self.width, 4))

    def begin(self):
        for bars in self.bars:
            strike(bars, self.levels, min(self.period / (0.1 * self.sr), 1))  # rolls are soft

    def sound(self, out, inputs):
        softness = np.exp(-1 / (0.0001 * self.sr))
        for stream, bars in enumerate(self.bars):
            turn = 2 * np.pi * self.controls["freq"][stream] / self.sr
            fall = np.exp(-1 / (self.controls["decay"][stream] * self.sr))
            ring(bars, turn, fall, softness, out[stream])


class Resonators(kit.Instrument):
    """Resonators that live cells strike."""

    engine = ResonatorEngine


if __name__ == "__main__":
    s = Server(duplex=0).boot().start()
    bars = Resonators(freq=[110, 110.5]).out()
    bars.change(quantize=16, rule=110, decay=0.4)
    s.gui(locals())
