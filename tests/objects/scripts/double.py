"""Everything works in pyo's double precision."""

import pyo64

from pyoca.objects.devices import BlockReader, boot
from tests.graph import pulses, render, rms
from tests.objects.making import CLASSES, make

server, _ = boot("none")
server.start()
for cls in CLASSES:
    made = make(cls, time=pyo64.Sig(0.1))
    assert BlockReader(made).read().dtype == "float64"
    sound, trig, levels = render(server, [made, made["trig"], made["level"]], 0.3)
    assert 0.01 < rms(sound) < 0.5
    assert pulses(trig[0]) == [0, 4800, 9600]
    assert 0 < levels.max() <= 1
    print(cls.__name__)
