"""Create and drop thousands of objects in every way, then exit while some still play."""

import gc
import random

from pyoca import tempo
from pyoca.objects.devices import boot
from tests.graph import render, rms
from tests.objects.making import CLASSES, make, pyo

server, _ = boot("none")
server.start()
chance = random.Random(1)
assert tempo.position == 0  # the grid's own nodes last as long as the server
bare = server.getNumberOfStreams()
gc.freeze()


def leftover(cls):
    """Something that a live coder might be left holding."""
    made = make(cls, time=chance.choice([0.002, pyo.Sig(0.004)]))
    way = chance.randrange(8)
    if way == 0:
        made.me = made
    if way == 1:
        made.stop()
    if way == 2:
        made.change(quantize=1000, time=pyo.Sig(0.01))
    if way == 3:
        return make(chance.choice(CLASSES), clock=made["trig"]).out()
    return {4: made[0], 5: (made * 0.5).out(), 6: made["level"]}.get(way, made.out())


for cls in CLASSES:
    held = [None] * 6
    for turn in range(600):
        held[chance.randrange(len(held))] = leftover(cls)
        if turn % 2:
            server.process()
        if turn % 50 == 0:
            gc.collect()
    del held
    gc.collect()
    assert server.getNumberOfStreams() == bare, (cls, server.getNumberOfStreams())

    scaled, single = (make(cls) * 0.5).out(), make(cls)[0]
    gc.collect()
    half, whole = render(server, [scaled, single], 0.5)
    assert rms(whole) > 0.01
    assert abs(2 * half - whole).max() < 1e-6
    del scaled, single
    gc.collect()
    assert server.getNumberOfStreams() == bare, (cls, server.getNumberOfStreams())
    print(cls.__name__)

still_playing = [leftover(cls) for cls in CLASSES * 8]
server.process()
